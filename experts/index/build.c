// The index expert. Storage cuts a build into rounds of independent pieces; a round is a message whose range of pieces
// idle workers share, and its end is a phase.
#include "experts/batch.h"

typedef struct Building {
    IndexBuild *build;
} Building;

static void close_build(Frame *frame, void *state)
{
    (void)frame;
    if (((Building *)state)->build) {
        index_build_end(((Building *)state)->build);
    }
}

static Message *run_build(Worker *worker, const Step *step, Message *message)
{
    Cursor *cursor = &message->cursor;
    if (cursor->offset < cursor->end) {
        index_build_piece(((Building *)frame_state(message->frame, step))->build, cursor->offset++);
    }
    return worker_continue(worker, message, cursor->offset < cursor->end, NULL);
}

static void finish_round(Worker *worker, Frame *frame, const Step *step)
{
    Building *building = frame_state(frame, step);
    if (!building->build) {
        building->build = index_build_begin(worker->query->graph, step->name, (IndexKind)step->low);
    }
    size_t pieces = index_build_round(building->build);
    if (pieces) {
        Message *round = message_new(worker, frame);
        round->step = step;
        round->cursor = (Cursor){.end = pieces, .grain = 1};
        worker_push(worker, round);
        frame->phase = step;
    }
}

const Operator build_index_operator = {run_build, true, sizeof(Building), NULL, close_build, finish_round};
