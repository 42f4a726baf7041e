// From the bootloader's jump to main, and the one library function that the compiler calls.
#include <stddef.h>

#include "registers.h"

extern uint32_t bss_start[], bss_words[], stack_top[];  // from link.ld

int main(void);
_Noreturn void start(void);
void *memcpy(void *restrict to, const void *restrict from, size_t size);

// Interrupts stay masked, so the table ends with the faults. After a fault the chip restarts, and
// if that does not help, the robots stop for want of a link.
__attribute__((section(".vectors"), used)) static const struct {
  // cppcheck-suppress unusedStructMember ; the processor reads it
  uint32_t *stack;
  // cppcheck-suppress unusedStructMember
  void (*handlers[6])(void);
} vectors = {stack_top, {start, chip_reset, chip_reset, chip_reset, chip_reset, chip_reset}};

void start(void) {
  __asm__ volatile("cpsid i");
  SCB_VTOR = (uint32_t)(uintptr_t)&vectors;
  for (size_t i = 0; i < (uintptr_t)bss_words; i++) {
    bss_start[i] = 0;
  }
  memory_barrier();
  main();
  chip_reset();
}

void *memcpy(void *restrict to, const void *restrict from, size_t size) {
  for (size_t i = 0; i < size; i++) {
    // cppcheck-suppress useStandardLibrary ; this is it
    ((uint8_t *)to)[i] = ((const uint8_t *)from)[i];
  }
  return to;
}
