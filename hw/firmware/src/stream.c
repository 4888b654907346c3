#include "stream.h"

#include <string.h>

#include "framing.h"

struct __attribute__((packed, may_alias)) header {
  uint8_t type, session, flags;
  uint16_t offset, ack, credit;
};

static uint8_t inbox[STREAM_BUFFER], outbox[STREAM_BUFFER];

/* Positions, modulo 65,536. */
static uint16_t taken, received, offered, gap_end;
static uint16_t acknowledged, sent, queued, allowed;
static bool in_gap, must_answer, must_resend;

static bool ahead(uint16_t position, uint16_t other) { return (int16_t)(position - other) > 0; }

static uint16_t least(uint16_t a, uint16_t b) { return a < b ? a : b; }

static void copy_in(uint8_t *ring, uint16_t position, const uint8_t *bytes, uint16_t count) {
  uint16_t at = position % STREAM_BUFFER, first = least(count, STREAM_BUFFER - at);
  memcpy(ring + at, bytes, first);
  memcpy(ring, bytes + first, count - first);
}

static void copy_out(const uint8_t *ring, uint16_t position, uint8_t *bytes, uint16_t count) {
  uint16_t at = position % STREAM_BUFFER, first = least(count, STREAM_BUFFER - at);
  memcpy(bytes, ring + at, first);
  memcpy(bytes + first, ring, count - first);
}

void stream_reset(void) {
  taken = received = acknowledged = sent = queued = 0;
  offered = STREAM_BUFFER;
  allowed = UR_MAX_BUFFER_BYTES;
  in_gap = must_answer = must_resend = false;
}

uint16_t stream_available(void) { return received - taken; }

uint16_t stream_room(void) { return STREAM_BUFFER - (queued - acknowledged); }

void stream_take(void *bytes, uint16_t count) {
  if (bytes) copy_out(inbox, taken, bytes, count);
  taken += count;
}

void stream_put(const void *bytes, uint16_t count) {
  copy_in(outbox, queued, bytes, count);
  queued += count;
}

static void accept_ack(const struct header *header) {
  if ((uint16_t)(header->ack - acknowledged) > (uint16_t)(queued - acknowledged)) return;
  acknowledged = header->ack;
  if (ahead(acknowledged + header->credit, allowed)) allowed = acknowledged + header->credit;
  if (header->flags & UR_STREAM_FLAG_RESEND || ahead(acknowledged, sent)) sent = acknowledged;
}

static void accept_data(uint16_t offset, const uint8_t *data, uint8_t length) {
  if (ahead(offset, received)) {
    if (!in_gap || ahead(gap_end, offset)) must_resend = true;
    in_gap = true;
    gap_end = offset + length;
    return;
  }
  if (length > 0) must_answer = true;
  uint16_t seen = received - offset;
  if (seen >= length || stream_available() + length - seen > STREAM_BUFFER) return;
  copy_in(inbox, received, data + seen, length - seen);
  received += length - seen;
  in_gap = false;
}

void stream_accept(uint8_t length) {
  const struct header *header = (const struct header *)incoming;
  if (header->flags & UR_STREAM_FLAG_POLL) must_answer = true, in_gap = false;
  accept_ack(header);
  accept_data(header->offset, incoming + sizeof *header, length - sizeof *header);
}

uint8_t stream_next_frame(void) {
  uint8_t count = least(FRAME_DATA, least(queued - sent, allowed - sent));
  bool worth_offering = (uint16_t)(taken + STREAM_BUFFER - offered) >= STREAM_BUFFER / 4;
  if (count == 0 && !must_answer && !must_resend && !worth_offering) return 0;

  struct header *header = (struct header *)outgoing;
  header->flags = must_resend ? UR_STREAM_FLAG_RESEND : 0;
  header->offset = sent;
  header->ack = received;
  header->credit = STREAM_BUFFER - stream_available();
  copy_out(outbox, sent, outgoing + sizeof *header, count);
  sent += count;
  offered = taken + STREAM_BUFFER;
  must_answer = must_resend = false;
  return sizeof *header + count;
}
