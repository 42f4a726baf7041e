# The radio bridge and the robot program of docs/pololu.md. The Makefile includes this.

# MHz above 2400. All bridges of a team need the same.
CHANNEL ?= 76
# Where the XIAO's bootloader starts a program: 0x27000 with SoftDevice S140 7, 0x26000 with 6.
XIAO_ORIGIN ?= 0x27000
FIRMWARE_DIR ?= bin/firmware

FIRMWARE_FLAGS := -std=c11 -Os -mcpu=cortex-m4 -mthumb -ffreestanding -nostdlib \
	-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wmissing-prototypes -Werror \
	-Wl,--fatal-warnings -Ifirmware-bridge/bridge -DCHANNEL=$(CHANNEL)

FIRMWARE_C := $(wildcard firmware-bridge/*/*.[ch])
FIRMWARE_TESTS := firmware-bridge/testdata

TEST_PACKAGES += gcc gcc-arm-none-eabi python3-unicorn
TEST_PREREQUISITES += micropython
LINT_TARGETS += lint-firmware

.PHONY: firmware firmware-images micropython lint-firmware

firmware:
	@$(call install-missing,gcc-arm-none-eabi)
	@$(MAKE) --no-print-directory firmware-images

# $(call link-bridge,BOARD,ORIGIN,TX_PIN,RX_PIN), where pin 32 + n is P1.n
link-bridge = arm-none-eabi-gcc $(FIRMWARE_FLAGS) -DTX_PIN=$(3)U -DRX_PIN=$(4)U \
	-Wl,--defsym=flash_origin=$(2) -Wl,-T,firmware-bridge/nrf52840/link.ld \
	firmware-bridge/bridge/*.c firmware-bridge/nrf52840/*.c -o $(FIRMWARE_DIR)/bridge-$(1).elf

firmware-images:
	@mkdir -p $(FIRMWARE_DIR)
	$(call link-bridge,dongle,0x1000,15,17)
	arm-none-eabi-objcopy -O ihex $(FIRMWARE_DIR)/bridge-dongle.elf $(FIRMWARE_DIR)/bridge-dongle.hex
	$(call link-bridge,xiao,$(XIAO_ORIGIN),43,44)
	arm-none-eabi-objcopy -O binary $(FIRMWARE_DIR)/bridge-xiao.elf $(FIRMWARE_DIR)/bridge-xiao.bin
	go run ./firmware-bridge/uf2 $(XIAO_ORIGIN) $(FIRMWARE_DIR)/bridge-xiao.bin $(FIRMWARE_DIR)/bridge-xiao.uf2

micropython: deps-test
	cd $(FIRMWARE_TESTS) && { [ node_modules/.package-lock.json -nt package-lock.json ] || npm ci --no-audit --no-fund; }

# ros.mk installs the linters. MicroPython's own modules are not there to check against.
lint-firmware: deps-lint lint-javascript
	clang-format --dry-run --Werror --style='{BasedOnStyle: Google, ColumnLimit: 100}' $(FIRMWARE_C)
	cppcheck --quiet --error-exitcode=1 --enable=warning,style,performance,portability --inline-suppr \
		-Ifirmware-bridge/bridge -DCHANNEL=76 -DTX_PIN=15U -DRX_PIN=17U $(filter %.c,$(FIRMWARE_C))
	flake8 --max-line-length 100 firmware-bridge/robot $(FIRMWARE_TESTS)/*.py
	mypy --strict --ignore-missing-imports --cache-dir=/dev/null firmware-bridge/robot
	$(FOXGLOVE)/node_modules/.bin/eslint --config $(FOXGLOVE)/eslint.config.js $(FIRMWARE_TESTS)/*.js
