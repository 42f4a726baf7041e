package mcap

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"time"
)

// Message is a recorded message, still in CDR.
type Message struct {
	Topic string
	At    time.Time
	Data  []byte
}

// Read returns the messages of a file without compression, in the order in which they were written.
// Of a file that is cut short it returns those in whole chunks.
func Read(file []byte) ([]Message, error) {
	all := fields{rest: file}
	if string(all.take(uint64(len(magic)))) != magic {
		return nil, errors.New("expected an MCAP file")
	}
	r := reader{topics: map[uint64]string{}}
	err := r.readRecords(all, false)
	return r.messages, err
}

type reader struct {
	topics   map[uint64]string
	messages []Message
}

func (r *reader) readRecords(records fields, inChunk bool) error {
	for len(records.rest) > 0 {
		op := records.number(1)
		f := fields{rest: records.take(records.number(8))}
		switch {
		case records.short, op == opDataEnd:
			return nil
		case op == opMetadata:
			if err := checkVersion(&f); err != nil {
				return err
			}
		case op == opChannel:
			id, _ := f.number(2), f.number(2)
			r.topics[id] = f.text()
		case op == opMessage:
			id, _, at, _ := f.number(2), f.number(4), f.number(8), f.number(8)
			r.messages = append(r.messages, Message{r.topics[id], time.Unix(0, int64(at)), f.rest})
		case op == opChunk && !inChunk:
			if err := r.readChunk(&f); err != nil {
				return err
			}
		}
		if f.short {
			return errors.New("a record is damaged")
		}
	}
	return nil
}

func checkVersion(f *fields) error {
	if f.text() != metadataName {
		return nil
	}
	for entries := (fields{rest: f.take(f.number(4))}); len(entries.rest) > 0 && !entries.short; {
		if key, value := entries.text(), entries.text(); key == versionKey && value != version {
			return fmt.Errorf("the recording has version %.20q, and this program reads version %s", value, version)
		}
	}
	return nil
}

func (r *reader) readChunk(f *fields) error {
	f.take(3 * 8) // its times and its size
	checksum, compression := f.number(4), f.text()
	records := f.take(f.number(8))
	switch {
	case len(compression) > 0:
		return fmt.Errorf("its chunks are compressed with %.20q; expected a file as the executor wrote it", compression)
	case checksum != 0 && checksum != uint64(crc32.ChecksumIEEE(records)):
		return errors.New("a chunk is damaged: its checksum is wrong")
	}
	return r.readRecords(fields{rest: records}, true)
}

// fields takes little-endian fields from the front of a record. Past its end they are empty.
type fields struct {
	rest  []byte
	short bool
}

func (f *fields) take(size uint64) (taken []byte) {
	if f.short = f.short || size > uint64(len(f.rest)); !f.short {
		taken, f.rest = f.rest[:size], f.rest[size:]
	}
	return taken
}

func (f *fields) number(size uint64) uint64 {
	var padded [8]byte
	copy(padded[:], f.take(size))
	return binary.LittleEndian.Uint64(padded[:])
}

func (f *fields) text() string { return string(f.take(f.number(4))) }
