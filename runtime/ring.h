// A bounded ring of pointers, for any number of senders and takers.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct Ring Ring;

Ring *ring_new(uint32_t least_capacity);
void ring_free(Ring *ring);

// Returns false if the ring is full.
bool ring_send(Ring *ring, void *entry);
// Returns NULL if the ring is empty.
void *ring_take(Ring *ring);
uint32_t ring_length(const Ring *ring);
