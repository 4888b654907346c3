#include "uart.h"

#include <avr/interrupt.h>

#define LISTENING (1 << RXCIE0 | 1 << RXEN0 | 1 << TXEN0)

struct ring uart_received, uart_to_send;

void uart_set_rate(uint8_t rate) {
  UCSR0B = LISTENING;
  uart_to_send.out = uart_to_send.in;
  UCSR0A = 1 << U2X0;
  UCSR0C = 1 << UCSZ01 | 1 << UCSZ00;
  UBRR0 = rate == 0 ? 16 : (16 >> rate) - 1;
}

/* A full ring loses bytes. The frame then fails its CRC and is sent again. */
ISR(USART0_RX_vect) {
  uint8_t in = uart_received.in;
  uart_received.bytes[in++] = UDR0;
  if (in != uart_received.out) uart_received.in = in;
}

ISR(USART0_UDRE_vect) {
  uint8_t out = uart_to_send.out;
  if (out != uart_to_send.in) {
    UDR0 = uart_to_send.bytes[out];
    uart_to_send.out = out + 1;
  } else {
    UCSR0B = LISTENING;
  }
}
