"""`Ranking`: the best items first, by a judge whose answers cost seconds or money."""

from padovan._ranking.question import Question
from padovan._ranking.ranking import Ranking

__all__ = ["Question", "Ranking"]
