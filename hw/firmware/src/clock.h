#ifndef CLOCK_H
#define CLOCK_H

#include <stdint.h>

void clock_init(void);

/* Milliseconds since the start. It needs no interrupt, but must be called every four seconds. */
uint32_t clock_now(void);

static inline uint32_t clock_since(uint32_t then) { return clock_now() - then; }

#endif
