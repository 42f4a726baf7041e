package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
)

// Shades is an image in greys from 0 to 255, with the top row first.
type Shades struct {
	Width, Height int
	Grey          []uint8
	Translucent   []bool // nil if no pixel is
}

// Image reads a PGM or PNG file, and returns the name of its format. Colours are averaged.
func Image(data []byte) (Shades, string, error) {
	switch {
	case bytes.HasPrefix(data, []byte("\x89PNG")):
		shades, err := readPNG(data)
		return shades, "PNG", err
	case bytes.HasPrefix(data, []byte("P5")) || bytes.HasPrefix(data, []byte("P2")):
		shades, err := readPGM(data)
		return shades, "PGM", err
	}
	return Shades{}, "", errors.New("expected a PGM (P2 or P5) or PNG image")
}

func readPNG(data []byte) (Shades, error) {
	const bestRatio = 1032 // of deflate
	config, err := png.DecodeConfig(bytes.NewReader(data))
	if err == nil && string(data[12:16]) != "IHDR" {
		err = errors.New("its header does not come first")
	}
	if err != nil {
		return Shades{}, fmt.Errorf("the image is damaged or cut short: %w", err)
	}
	pixels, depth, channels := uint64(config.Width)*uint64(config.Height), int(data[24]), [7]int{1, 0, 3, 1, 2, 0, 4}[data[25]]
	if pixels > uint64(8*bestRatio*len(data)/(depth*channels)) {
		return Shades{}, fmt.Errorf("the header claims %d pixels, but %d bytes cannot hold them; the file may be cut short", pixels, len(data))
	}
	if err := requireRoom(pixels, "pixels", MaxPixels, 0, 0); err != nil {
		return Shades{}, err
	}
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		return Shades{}, fmt.Errorf("the image is damaged or cut short: %w", err)
	}
	s := Shades{Width: config.Width, Height: config.Height}
	if grey, ok := picture.(*image.Gray); ok && grey.Stride == s.Width {
		s.Grey = grey.Pix
		return s, nil
	}
	s.Grey = make([]uint8, s.Width*s.Height)
	for i := range s.Grey {
		c, _ := color.NRGBAModel.Convert(picture.At(i%s.Width, i/s.Width)).(color.NRGBA)
		s.Grey[i] = uint8((int(c.R) + int(c.G) + int(c.B) + 1) / 3)
		if c.A < 255 {
			if s.Translucent == nil {
				s.Translucent = make([]bool, len(s.Grey))
			}
			s.Translucent[i] = true
		}
	}
	return s, nil
}

func readPGM(data []byte) (Shades, error) {
	const largestWhite = 1<<16 - 1
	r, plain := pgmReader{rest: data[2:]}, data[1] == '2'
	width, height, white := r.number(), r.number(), r.number()
	if r.err == nil && (width == 0 || height == 0 || white == 0 || white > largestWhite) {
		r.err = fmt.Errorf("expected a size and a white from 1 to %d, found %d x %d and %d", largestWhite, width, height, white)
	}
	sample := Scalar{Kind: 'U', Size: 1, BigEndian: true}
	if white > 255 && !plain {
		sample.Size = 2
	}
	if err := cmp.Or(r.err, requireRoom(uint64(width*height), "pixels", MaxPixels, sample.Size, max(len(r.rest)-1, 0))); err != nil {
		return Shades{}, err
	}
	body := r.rest[1:] // after one blank
	if len(body) == width*height*sample.Size+1 && bytes.HasPrefix(r.rest, []byte("\r\n")) {
		body = body[1:]
	}
	if !plain && white == 255 {
		return Shades{Width: width, Height: height, Grey: body[:width*height]}, nil
	}
	s := Shades{Width: width, Height: height, Grey: make([]uint8, width*height)}
	for i := 0; i < len(s.Grey) && r.err == nil; i++ {
		var value int
		if plain {
			value = r.number()
		} else {
			value = int(sample.Read(body[i*sample.Size:]))
		}
		s.Grey[i] = uint8((255*min(value, white) + white/2) / white)
	}
	return s, r.err
}

// pgmReader reads decimal numbers between blanks and comments, and remembers its first error.
type pgmReader struct {
	rest []byte
	err  error
}

func (r *pgmReader) number() (value int) {
	const mostDigits = 9
	for comment := false; len(r.rest) > 0 && (comment || r.rest[0] <= ' ' || r.rest[0] == '#'); r.rest = r.rest[1:] {
		comment = r.rest[0] == '#' || comment && r.rest[0] != '\n' && r.rest[0] != '\r'
	}
	digits := 0
	for ; digits < min(len(r.rest), mostDigits+1) && '0' <= r.rest[digits] && r.rest[digits] <= '9'; digits++ {
		value = 10*value + int(r.rest[digits]-'0')
	}
	switch {
	case len(r.rest) == 0:
		r.err = cmp.Or(r.err, errTruncated)
	case digits == 0 || digits > mostDigits:
		r.err = cmp.Or(r.err, fmt.Errorf("expected a number of up to %d digits, found %.12q", mostDigits, r.rest))
		value = 0
	}
	r.rest = r.rest[digits:]
	return value
}
