// The order of a frame's messages, where the plan needs one.
//
// Such messages stand in one list, in the order in which a single thread would run them depth first: what a message
// yields goes just before it. They run in any order and on any worker, up to a gate. There each waits its turn without
// holding a worker. Rows thus need no position of their own.
//
// Why a gate is exclusive and in order: a message enters when the one before it has passed this gate or a later one,
// which that one did on the same terms, so no earlier message can still arrive. Why none waits for ever: the first of
// the list never waits, and every change to a message's predecessor looks at the message again.
#pragma once

#include "runtime/frame.h"

void sequence_append(Message *message);
void sequence_insert_before(Message *message, Message *anchor);
void sequence_insert_after(Message *message, Message *follower);

// These two may find that the next message can run, and give it to the worker.
void sequence_remove(Worker *worker, Message *message);
void sequence_pass(Worker *worker, Message *message, const Step *gate);

// Whether a listed message may run its step. If not, it has been parked, and is no longer the caller's.
// A step that `multiplies` rows also waits while many messages just before it do, which bounds how far it runs ahead.
bool sequence_admit(Message *message, bool multiplies);
// Whether so many messages wait that no more work should be shared: each share could start another backlog.
bool sequence_is_crowded(const Query *query);
