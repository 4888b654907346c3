#include "framing.h"

#include <avr/pgmspace.h>
#include <string.h>

#include "uart.h"

/* A CRC is linear, so each entry is the sum of the entries for its bits. */
#define ENTRY(i)                                                                                             \
  (((i)&1 ? 0x77073096ul : 0) ^ ((i)&2 ? 0xEE0E612Cul : 0) ^ ((i)&4 ? 0x076DC419ul : 0) ^                    \
   ((i)&8 ? 0x0EDB8832ul : 0) ^ ((i)&16 ? 0x1DB71064ul : 0) ^ ((i)&32 ? 0x3B6E20C8ul : 0) ^                  \
   ((i)&64 ? 0x76DC4190ul : 0) ^ ((i)&128 ? 0xEDB88320ul : 0))
#define FOUR(i) ENTRY(i), ENTRY(i + 1), ENTRY(i + 2), ENTRY(i + 3)
#define SIXTEEN(i) FOUR(i), FOUR(i + 4), FOUR(i + 8), FOUR(i + 12)
#define SIXTY_FOUR(i) SIXTEEN(i), SIXTEEN(i + 16), SIXTEEN(i + 32), SIXTEEN(i + 48)

static const uint32_t CRC_TABLE[256] PROGMEM = {SIXTY_FOUR(0), SIXTY_FOUR(64), SIXTY_FOUR(128), SIXTY_FOUR(192)};

uint8_t incoming[FRAME_BYTES], outgoing[FRAME_BYTES];

/* Byte by byte, since the compiler shifts 32 bits slowly. */
static void crc_of(const uint8_t *bytes, uint8_t length, uint8_t crc[UR_CRC_BYTES]) {
  uint8_t a = 0xFF, b = 0xFF, c = 0xFF, d = 0xFF;
  for (; length > 0; length--) {
    uint32_t entry = pgm_read_dword(&CRC_TABLE[(uint8_t)(a ^ *bytes++)]);
    a = b ^ (uint8_t)entry;
    b = c ^ (uint8_t)(entry >> 8);
    c = d ^ (uint8_t)(entry >> 16);
    d = entry >> 24;
  }
  crc[0] = ~a, crc[1] = ~b, crc[2] = ~c, crc[3] = ~d;
}

static uint8_t gathered, escape_mask;
static bool too_long;

static uint8_t frame_ended(void) {
  uint8_t length = too_long || escape_mask ? 0 : gathered, crc[UR_CRC_BYTES];
  gathered = escape_mask = too_long = 0;
  if (length < 2 + UR_CRC_BYTES) return 0;
  length -= UR_CRC_BYTES;
  crc_of(incoming, length, crc);
  return memcmp(crc, incoming + length, UR_CRC_BYTES) == 0 ? length : 0;
}

uint8_t frame_receive(void) {
  uint8_t out = received_out, in = received_in, count = gathered, mask = escape_mask;
  bool flag = false;
  while (out != in && !flag) {
    uint8_t byte = received_bytes[out++];
    if (byte == UR_FRAME_FLAG) flag = true;
    else if (byte == UR_FRAME_ESCAPE && !mask) mask = UR_ESCAPE_MASK;
    else if (count == FRAME_BYTES) too_long = true;
    else incoming[count++] = byte ^ mask, mask = 0;
  }
  received_out = out, gathered = count, escape_mask = mask;
  return flag ? frame_ended() : 0;
}

static uint8_t to_send, sent;

void frame_send(uint8_t length) {
  crc_of(outgoing, length, outgoing + length);
  to_send = length + UR_CRC_BYTES;
  sent = 0;
}

bool frame_pump(void) {
  if (to_send == 0) return true;
  uint8_t in = sending_in, at = sent;
  uint8_t room = sending_out - in - 1;
  /* Every byte may need an escape, and there may be two flags. */
  if (room < 34) return false;
  uint8_t count = (room - 2) / 2;
  if (count > (uint8_t)(to_send - at)) count = to_send - at;
  if (at == 0) sending_bytes[in++] = UR_FRAME_FLAG;
  for (; count > 0; count--) {
    uint8_t byte = outgoing[at++];
    if (byte == UR_FRAME_FLAG || byte == UR_FRAME_ESCAPE) {
      sending_bytes[in++] = UR_FRAME_ESCAPE;
      byte ^= UR_ESCAPE_MASK;
    }
    sending_bytes[in++] = byte;
  }
  if (at == to_send) sending_bytes[in++] = UR_FRAME_FLAG, to_send = 0;
  sent = at;
  sending_in = in;
  uart_start_sending();
  return to_send == 0;
}

void frame_abandon(void) { to_send = 0; }
