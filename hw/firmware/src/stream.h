/* The two byte streams of a session: firmware-protocol/README.md, "Streams". Nothing here waits. */
#ifndef STREAM_H
#define STREAM_H

#include <stdbool.h>
#include <stdint.h>

#define STREAM_BUFFER 1024u

void stream_reset(void);

/* Takes the STREAM frame in `incoming`. */
void stream_accept(uint8_t length);

/* Puts the next STREAM frame, but for its first two bytes, in `outgoing`. Gives its length, or 0 if none is due. */
uint8_t stream_next_frame(void);

uint16_t stream_available(void);
uint16_t stream_room(void);

/* The caller checks `stream_available` and `stream_room` first. A null `bytes` discards. */
void stream_take(void *bytes, uint16_t count);
void stream_put(const void *bytes, uint16_t count);

#endif
