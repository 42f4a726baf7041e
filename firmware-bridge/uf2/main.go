// Command uf2 wraps a binary image for the nRF52840 as the UF2 file that Adafruit's bootloader takes.
//
//	uf2 ADDRESS IMAGE.bin OUTPUT.uf2
package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"strconv"
)

const (
	payloadSize = 256
	hasFamily   = 0x2000
	nRF52840    = 0xADA52840
)

type block struct {
	Magic                                       [2]uint32
	Flags, Address, Size, Index, Blocks, Family uint32
	Data                                        [476]byte
	MagicEnd                                    uint32
}

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "uf2:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if len(args) != 3 {
		return errors.New("expected ADDRESS IMAGE.bin OUTPUT.uf2")
	}
	address, err := strconv.ParseUint(args[0], 0, 32)
	if err != nil {
		return err
	}
	image, err := os.ReadFile(args[1])
	if err != nil {
		return err
	}
	blocks := make([]block, (len(image)+payloadSize-1)/payloadSize)
	for i := range blocks {
		blocks[i] = block{
			Magic: [2]uint32{0x0A324655, 0x9E5D5157}, MagicEnd: 0x0AB16F30,
			Flags: hasFamily, Family: nRF52840,
			Address: uint32(address) + uint32(i*payloadSize), Size: payloadSize,
			Index: uint32(i), Blocks: uint32(len(blocks)),
		}
		copy(blocks[i].Data[:payloadSize], image[i*payloadSize:])
	}
	file, err := binary.Append(nil, binary.LittleEndian, blocks)
	if err != nil {
		return err
	}
	return os.WriteFile(args[2], file, 0o644)
}
