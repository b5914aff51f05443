/* Tells a card's number from others that the rules of `secrets` take for one by their shape. */
#ifndef RX_LOGS_REDACT_CARDS_H
#define RX_LOGS_REDACT_CARDS_H

#include "logs/redact/span.h"

/* The part of `number`, which stands in `text`, that is a card's; or an empty span. */
span rx_card_in(span text, span number);

#endif
