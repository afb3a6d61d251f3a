/* The programs whose instructions instructions.py counts. Each returns how many entries or events it handled. */
#include <padovan.h>
#include <valgrind/callgrind.h>

int load(void) { return padovan_load(); }
void start_counting(void) { CALLGRIND_START_INSTRUMENTATION; }
void stop_counting(void) { CALLGRIND_STOP_INSTRUMENTATION; }

static padovan_heap *new_heap(long capacity, int ties) {
    padovan_heap *heap;
    if (padovan_create(&heap, capacity, PADOVAN_FLOAT64, 0, ties) < 0) abort();
    return heap;
}

/* `distance` starts as infinity. */
long dijkstra(long nodes, const int64_t *starts, const int64_t *heads, const double *lengths, double *distance) {
    padovan_heap *heap = new_heap(nodes, PADOVAN_TIES_INDEX);
    long settled = 0;
    int64_t node;
    double reached;
    distance[0] = 0.0;
    padovan_push(heap, 0, 0.0);
    while (padovan_pop(heap, &node, &reached) >= 0) {
        settled++;
        for (int64_t arc = starts[node]; arc < starts[node + 1]; arc++) {
            double through = reached + lengths[arc];
            if (through < distance[heads[arc]]) {
                distance[heads[arc]] = through;
                padovan_relax(heap, heads[arc], through);
            }
        }
    }
    padovan_release(heap);
    return settled;
}

/* The rates of contenders/updates.py. */
static double rate(int64_t is_sick, int64_t sick_contacts) { return is_sick ? 1.0 : 0.25 * sick_contacts + 1e-3; }

/* `waits` has an exponential random number for each person, and then one for each event. */
long epidemic(long people, long events, const int64_t *starts, const int64_t *contacts, int64_t *is_sick,
              int64_t *sick_contacts, const double *waits) {
    padovan_heap *heap = new_heap(people, PADOVAN_TIES_INDEX);
    int64_t person;
    double now, due;
    for (person = 0; person < people; person++)
        padovan_push(heap, person, *waits++ / rate(is_sick[person], sick_contacts[person]));
    for (long event = 0; event < events; event++) {
        padovan_peek(heap, &person, &now);
        is_sick[person] = !is_sick[person];
        padovan_update(heap, person, now + *waits++ / rate(is_sick[person], sick_contacts[person]));
        for (int64_t arc = starts[person]; arc < starts[person + 1]; arc++) {
            int64_t other = contacts[arc];
            double old_rate = rate(0, sick_contacts[other]);
            sick_contacts[other] += is_sick[person] ? 1 : -1;
            if (is_sick[other]) continue;
            padovan_get(heap, other, &due);
            padovan_update(heap, other, now + (due - now) * old_rate / rate(0, sick_contacts[other]));
        }
    }
    padovan_release(heap);
    return events;
}

/* Fills the depressions of a square terrain. `is_wet` starts as its edge. */
long flood(long side, double *level, int64_t *is_wet) {
    long cells = side * side;
    padovan_heap *heap = new_heap(cells, PADOVAN_TIES_ADDED);
    int64_t cell;
    double water;
    for (cell = 0; cell < cells; cell++)
        if (is_wet[cell]) padovan_push(heap, cell, level[cell]);
    while (padovan_pop(heap, &cell, &water) >= 0) {
        int64_t around[] = {cell - side, cell - 1, cell + 1, cell + side};
        for (int direction = 0; direction < 4; direction++) {
            int64_t next = around[direction];
            if (next < 0 || next >= cells || is_wet[next]) continue;
            is_wet[next] = 1;
            if (level[next] < water) level[next] = water;
            padovan_push(heap, next, level[next]);
        }
    }
    padovan_release(heap);
    return cells;
}
