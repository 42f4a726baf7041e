// Package mcap writes ROS 2 messages to an MCAP file, version 0, as rosbag2 and Foxglove read it.
//
// Messages go into uncompressed chunks. A file that is never closed lacks only its index, and is
// readable up to the last [Writer.Flush].
package mcap

import (
	"encoding/binary"
	"hash/crc32"
	"io"
	"time"

	"pcdbcbs/internal/ros/cdr"
	"pcdbcbs/internal/ros/msgs"
)

const magic = "\x89MCAP0\r\n"

// A metadata record of this name holds the version of what a recording's topics mean.
const metadataName, versionKey, version = "pcdbcbs", "version", "1"

// The records' opcodes.
const (
	opHeader        = 0x01
	opFooter        = 0x02
	opSchema        = 0x03
	opChannel       = 0x04
	opMessage       = 0x05
	opChunk         = 0x06
	opMessageIndex  = 0x07
	opChunkIndex    = 0x08
	opStatistics    = 0x0B
	opMetadata      = 0x0C
	opMetadataIndex = 0x0D
	opSummaryOffset = 0x0E
	opDataEnd       = 0x0F
)

// bytes builds the format's little-endian fields.
type bytes []byte

func (b bytes) u16(v int) bytes     { return binary.LittleEndian.AppendUint16(b, uint16(v)) }
func (b bytes) u32(v uint32) bytes  { return binary.LittleEndian.AppendUint32(b, v) }
func (b bytes) u64(v int64) bytes   { return binary.LittleEndian.AppendUint64(b, uint64(v)) }
func (b bytes) text(s string) bytes { return append(b.u32(uint32(len(s))), s...) }
func (b bytes) list(v bytes) bytes  { return append(b.u32(uint32(len(v))), v...) }
func (b bytes) blob(v bytes) bytes  { return append(b.u64(int64(len(v))), v...) }

func (b bytes) record(op byte, content bytes) bytes { return append(b, op).blob(content) }

// span is the times of some messages, in nanoseconds.
type span struct{ count, first, last int64 }

func (s *span) include(at int64) {
	if s.count++; s.count == 1 {
		s.first, s.last = at, at
	}
	s.first, s.last = min(s.first, at), max(s.last, at)
}

// channel is a topic. Its id, which is also its schema's, is its place in Writer.channels plus one.
type channel struct {
	topic string
	count int64
	index bytes // of its messages in the open chunk
}

// Writer writes one file. After its first error it writes nothing more, and Flush and Close report that.
type Writer struct {
	out    io.Writer
	offset int64
	err    error

	channels []*channel
	all      span
	chunks   uint32

	chunk   bytes
	inChunk span

	schemaRecords, channelRecords, chunkIndexes, metadataIndex bytes // for the summary
}

// NewWriter begins a file.
func NewWriter(out io.Writer) *Writer {
	w := &Writer{out: out}
	w.emit(bytes(magic).record(opHeader, bytes{}.text("ros2").text("pcdbcbs")))
	metadata := bytes{}.record(opMetadata, bytes{}.text(metadataName).list(bytes{}.text(versionKey).text(version)))
	w.metadataIndex = bytes{}.record(opMetadataIndex, bytes{}.u64(w.offset).u64(int64(len(metadata))).text(metadataName))
	w.emit(metadata)
	return w
}

func (w *Writer) emit(b bytes) {
	if w.err == nil {
		_, w.err = w.out.Write(b)
	}
	w.offset += int64(len(b))
}

// Write adds a message to the open chunk. All messages of a topic must have one type.
func (w *Writer) Write(topic string, at time.Time, message msgs.Message) {
	id, c := w.channel(topic, message)
	stamp := max(at.UnixNano(), 0)
	c.count++
	c.index = c.index.u64(stamp).u64(int64(len(w.chunk)))
	w.chunk = w.chunk.record(opMessage, append(bytes{}.u16(id).u32(uint32(c.count)).u64(stamp).u64(stamp), cdr.Marshal(message)...))
	w.inChunk.include(stamp)
	w.all.include(stamp)
}

func (w *Writer) channel(topic string, message msgs.Message) (int, *channel) {
	for i, c := range w.channels {
		if c.topic == topic {
			return i + 1, c
		}
	}
	w.channels = append(w.channels, &channel{topic: topic})
	id := len(w.channels)
	schema := bytes{}.record(opSchema, bytes{}.u16(id).text(message.ROSType().Name).text("ros2msg").text(definition(message)))
	// rosbag2 wants this key, and plays with its default profile when the value is empty.
	metadata := bytes{}.text("offered_qos_profiles").text("")
	described := bytes{}.record(opChannel, bytes{}.u16(id).u16(id).text(topic).text("cdr").list(metadata))
	w.emit(schema)
	w.emit(described)
	w.schemaRecords, w.channelRecords = append(w.schemaRecords, schema...), append(w.channelRecords, described...)
	return id, w.channels[id-1]
}

// Flush writes the open chunk.
func (w *Writer) Flush() error {
	if w.inChunk.count == 0 {
		return w.err
	}
	const uncompressed = ""
	size, start := int64(len(w.chunk)), w.offset
	times := func() bytes { return bytes{}.u64(w.inChunk.first).u64(w.inChunk.last) }
	out := bytes{}.record(opChunk, times().u64(size).u32(crc32.ChecksumIEEE(w.chunk)).text(uncompressed).blob(w.chunk))
	length := int64(len(out))
	var indexOffsets bytes
	for i, c := range w.channels {
		if len(c.index) > 0 {
			indexOffsets = indexOffsets.u16(i + 1).u64(start + int64(len(out)))
			out, c.index = out.record(opMessageIndex, bytes{}.u16(i+1).list(c.index)), c.index[:0]
		}
	}
	w.emit(out)
	w.chunkIndexes = w.chunkIndexes.record(opChunkIndex,
		times().u64(start).u64(length).list(indexOffsets).u64(int64(len(out))-length).text(uncompressed).u64(size).u64(size))
	w.chunk, w.inChunk = w.chunk[:0], span{}
	w.chunks++
	return w.err
}

// Close ends the file with its summary. It does not close the underlying writer.
func (w *Writer) Close() error {
	const noChecksum = 0
	_ = w.Flush() // w.err keeps it
	w.emit(bytes{}.record(opDataEnd, bytes{}.u32(noChecksum)))

	var counts bytes
	for i, c := range w.channels {
		counts = counts.u16(i + 1).u64(c.count)
	}
	const attachments, metadata = 0, 1
	statistics := bytes{}.record(opStatistics, bytes{}.u64(w.all.count).u16(len(w.channels)).u32(uint32(len(w.channels))).
		u32(attachments).u32(metadata).u32(w.chunks).u64(w.all.first).u64(w.all.last).list(counts))

	summaryStart := w.offset
	var offsets bytes
	for _, group := range []bytes{w.schemaRecords, w.channelRecords, statistics, w.chunkIndexes, w.metadataIndex} {
		if len(group) > 0 {
			offsets = offsets.record(opSummaryOffset, bytes{group[0]}.u64(w.offset).u64(int64(len(group))))
			w.emit(group)
		}
	}
	w.emit(append(offsets.record(opFooter, bytes{}.u64(summaryStart).u64(w.offset).u32(noChecksum)), magic...))
	return w.err
}
