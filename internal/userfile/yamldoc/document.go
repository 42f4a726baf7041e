// Package yamldoc reads YAML as people save it, and says where it is wrong.
//
// A document remembers its first error, as "file:line: key: what was expected". After an error
// every method returns a harmless value, so a reader takes all that it needs and then asks
// [Value.Err] once.
package yamldoc

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"pcdbcbs/internal/userfile"
)

type document struct {
	file string
	err  error
}

func (d *document) failf(line int, format string, args ...any) {
	if d.err == nil {
		d.err = fmt.Errorf("%s:%d: %w", d.file, line, fmt.Errorf(format, args...))
	}
}

// ReadFile returns the contents of a file or pipe, and refuses more than limit bytes.
func ReadFile(path string, limit int64) ([]byte, error) {
	data, err := readAtMost(path, limit)
	if inner := (*fs.PathError)(nil); errors.As(err, &inner) {
		return nil, fmt.Errorf("%s: %w", path, inner.Err)
	}
	return data, err
}

func readAtMost(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	tooLarge := fmt.Errorf("%s: larger than the limit of %d MiB", path, limit>>20)
	var data bytes.Buffer
	if info, err := file.Stat(); err == nil {
		if info.Size() > limit {
			return nil, tooLarge
		}
		data.Grow(int(info.Size()) + bytes.MinRead) // so that a large file is in memory only once
	}
	size, err := data.ReadFrom(io.LimitReader(file, limit+1))
	if size > limit {
		return nil, tooLarge
	}
	return data.Bytes(), err
}

// Parse returns the mapping at the top of a YAML file. The name of the file is for messages.
func Parse(file string, data []byte) (Value, error) {
	text, err := userfile.Decode(file, data)
	if err != nil {
		return Value{}, err
	}
	doc := &document{file: file}
	root := Value{doc: doc, node: doc.parse(text), line: 1}
	if doc.err == nil && root.node.kind != mapping {
		root.Expected(`lines of the form "key: value"`)
	}
	return root, doc.err
}
