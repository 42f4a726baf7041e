// Package userfile reads text as editors and web pages save it, and replaces a file all at once, so
// that a reader or a crash never meets half of it.
package userfile

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"syscall"
)

// Write replaces the file at path, which keeps its permissions. It follows symbolic links, and
// writes straight to a device or pipe.
func Write(path string, data []byte) error { return describe(path, write(path, data)) }

// Probe reports what would keep [Write] from creating the file, and leaves nothing behind.
func Probe(path string) error {
	target, existing, err := resolve(path)
	if err != nil || isStream(existing) {
		return describe(path, err)
	}
	draft, err := createBeside(target)
	if err != nil {
		return describe(path, err)
	}
	return describe(path, errors.Join(draft.Close(), os.Remove(draft.Name())))
}

func write(path string, data []byte) error {
	target, existing, err := resolve(path)
	if err != nil {
		return err
	}
	if isStream(existing) {
		return os.WriteFile(path, data, existing.Mode())
	}
	draft, err := createBeside(target)
	if err != nil {
		return err
	}
	if existing != nil {
		_ = draft.Chmod(existing.Mode().Perm()) // FAT and some network file systems have no permissions
	}
	if _, err = draft.Write(data); err == nil {
		err = draft.Sync()
	}
	if err = errors.Join(err, draft.Close()); err == nil {
		err = os.Rename(draft.Name(), target)
	}
	if err != nil {
		_ = os.Remove(draft.Name()) // the first error says more
	}
	return err
}

// resolve returns the file that path leads to, and its description if it exists.
func resolve(path string) (string, fs.FileInfo, error) {
	existing, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if link, err := os.Readlink(path); err == nil { // a link to a file that is yet to be made
			if !filepath.IsAbs(link) {
				dir, _ := filepath.Split(path)
				link = dir + link
			}
			return resolve(link)
		}
		return path, nil, nil
	case err != nil:
		return "", nil, err
	case existing.IsDir():
		return "", nil, syscall.EISDIR
	case isStream(existing):
		return path, existing, nil
	case existing.Mode()&0o222 == 0: // renaming would get round the user's protection
		return "", nil, fs.ErrPermission
	}
	target, err := filepath.EvalSymlinks(path)
	return target, existing, err
}

func isStream(file fs.FileInfo) bool { return file != nil && !file.Mode().IsRegular() }

// createBeside differs from [os.CreateTemp] in leaving the permissions to the umask.
func createBeside(target string) (*os.File, error) {
	dir, _ := filepath.Split(target)
	return os.OpenFile(fmt.Sprintf("%s.pcdbcbs-%x.tmp", dir, rand.Uint64()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// describe names the user's file rather than the draft.
func describe(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause := syscall.Errno(0); errors.As(err, &cause) {
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
