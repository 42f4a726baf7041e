#ifndef RADIO_H
#define RADIO_H

#include "frame.h"

// The radio listens whenever it is not sending. It needs the crystal.
void radio_start(void);
bool radio_read(struct packet *packet);  // also returns to listening after radio_write
bool radio_can_write(void);
void radio_write(const struct packet *packet);

#endif
