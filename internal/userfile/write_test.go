package userfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantContents(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); string(got) != want {
		t.Errorf("%s holds %q, %v; want %q", path, got, err, want)
	}
}

func TestWriteReplacesTheFileWhole(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("plan", []byte("old"), 0o600))
	reader, err := os.Open("plan")
	must(t, err)
	defer reader.Close()

	must(t, Probe("plan"))
	must(t, Probe("other"))
	wantContents(t, "plan", "old")
	must(t, Write("plan", []byte("new")))

	wantContents(t, "plan", "new")
	if seen, _ := io.ReadAll(reader); string(seen) != "old" {
		t.Errorf("an earlier reader saw %q", seen)
	}
	if info, _ := os.Stat("plan"); info.Mode().Perm() != 0o600 {
		t.Errorf("the permissions became %v", info.Mode())
	}
	if entries, _ := os.ReadDir("."); len(entries) != 1 {
		t.Errorf("the folder holds %v", entries)
	}
}

func TestWriteFollowsLinks(t *testing.T) {
	dir := t.TempDir()
	must(t, os.Symlink("target", filepath.Join(dir, "link")))
	for _, text := range []string{"creates the target", "replaces it"} {
		must(t, Write(filepath.Join(dir, "link"), []byte(text)))
		wantContents(t, filepath.Join(dir, "target"), text)
	}
}

func TestWriteFeedsAPipe(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	must(t, syscall.Mkfifo(path, 0o600))
	must(t, Probe(path))
	written := make(chan error)
	go func() { written <- Write(path, []byte("plan")) }()
	pipe, err := os.Open(path)
	must(t, err)
	defer pipe.Close()
	if got, _ := io.ReadAll(pipe); string(got) != "plan" {
		t.Errorf("the pipe gave %q", got)
	}
	must(t, <-written)
}

func TestFailuresNameTheUsersFile(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("folder", 0o700))
	must(t, os.WriteFile("protected", []byte("old"), 0o400))
	for path, want := range map[string]error{"missing/plan": fs.ErrNotExist, "folder": syscall.EISDIR, "protected": fs.ErrPermission} {
		for _, err := range []error{Probe(path), Write(path, nil)} {
			if !errors.Is(err, want) || !strings.HasPrefix(err.Error(), "cannot write "+path+": ") {
				t.Errorf("%s gave %v, want %v", path, err, want)
			}
		}
	}
	wantContents(t, "protected", "old")
}
