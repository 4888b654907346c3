/* The serial port to the USB bridge. Each ring has 256 bytes, so its indices wrap by themselves. */
#ifndef UART_H
#define UART_H

#include <avr/io.h>
#include <stdint.h>

#define UART_RATES 5

struct ring {
  volatile uint8_t in, out;
  volatile uint8_t bytes[256];
};

extern struct ring uart_received, uart_to_send;

/* 0 is 115200 baud; then 250k, 500k, 1M and 2M. Whatever was waiting to be sent is dropped. */
void uart_set_rate(uint8_t rate);

static inline void uart_start_sending(void) { UCSR0B = 1 << RXCIE0 | 1 << UDRIE0 | 1 << RXEN0 | 1 << TXEN0; }

#endif
