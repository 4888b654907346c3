/* Sends back each sound frame that it receives: the codec alone, for the golden frames. */
#include <avr/interrupt.h>
#include <string.h>

#include "framing.h"
#include "uart.h"

int main(void) {
  uart_set_rate(0);
  sei();
  for (;;) {
    uint8_t length = frame_receive();
    if (length == 0) continue;
    memcpy(outgoing, incoming, length);
    frame_send(length);
    while (!frame_pump()) continue;
  }
}
