/* The build defines flash_origin, where the board's bootloader starts an application.
   The bootloaders keep their own data in the first 32 kB of RAM. */
MEMORY {
  FLASH (rx) : ORIGIN = flash_origin, LENGTH = 64K
  RAM (rw) : ORIGIN = 0x20008000, LENGTH = 32K
}

ENTRY(start)

SECTIONS {
  .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > FLASH
  .data : { *(.data*) } > RAM
  .bss (NOLOAD) : ALIGN(4) { bss_start = .; *(.bss*) . = ALIGN(4); } > RAM
  /DISCARD/ : { *(.ARM.exidx*) }
}

bss_words = SIZEOF(.bss) / 4;
stack_top = ORIGIN(RAM) + LENGTH(RAM);

ASSERT(SIZEOF(.data) == 0, "startup.c copies no initial values: let variables start at zero")
