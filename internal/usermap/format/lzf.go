package format

import (
	"errors"
	"fmt"
)

// expandLZF goes through a block twice, so that it allocates only for one that holds what it claims.
func expandLZF(packed []byte, claimed int) ([]byte, error) {
	size, err := walkLZF(packed, nil)
	switch {
	case err != nil:
		return nil, err
	case size != claimed:
		return nil, fmt.Errorf("the compressed block claims %d bytes, but holds %d", claimed, size)
	case size > MaxBytes:
		return nil, fmt.Errorf("the compressed block holds more than the limit of %d MiB", MaxBytes>>20)
	}
	plain := make([]byte, size)
	_, err = walkLZF(packed, plain)
	return plain, err
}

// walkLZF returns the plain size, and fills plain unless that is nil.
func walkLZF(packed, plain []byte) (size int, err error) {
	for len(packed) > 0 {
		control := int(packed[0])
		length, used := control>>5, 2
		switch length {
		case 0:
			used += control
		case 7:
			used++
		}
		if used > len(packed) {
			return 0, errTruncated
		}
		if length == 0 { // literal bytes
			if plain != nil {
				copy(plain[size:], packed[1:used])
			}
			size, packed = size+used-1, packed[used:]
			continue
		}
		if length += 2; used == 3 {
			length += int(packed[1])
		}
		back := (control&31)<<8 + int(packed[used-1]) + 1
		if back > size {
			return 0, errors.New("the compressed block is damaged")
		}
		for i := size; plain != nil && i < size+length; i++ { // byte by byte, as the two may overlap
			plain[i] = plain[i-back]
		}
		size, packed = size+length, packed[used:]
	}
	return size, nil
}
