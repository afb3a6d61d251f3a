"""Each queue at each kind of work, in its own best idiom. `runner.Contender` says what one is."""
