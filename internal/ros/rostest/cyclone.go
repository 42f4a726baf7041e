package rostest

import (
	"embed"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

//go:embed testdata
var peerSources embed.FS

// CyclonePeer compiles testdata/peer.c, which lists its modes, and returns the program's path.
func CyclonePeer(t testing.TB) string {
	t.Helper()
	if _, err := exec.LookPath("idlc"); err != nil {
		t.Skip("needs Cyclone DDS, which make test installs")
	}
	folder := t.TempDir()
	if err := os.CopyFS(folder, peerSources); err != nil {
		t.Fatal(err)
	}
	for _, step := range [][]string{
		{"idlc", "testdata/types.idl"},
		{"cc", "-I.", "-o", "peer", "testdata/peer.c", "types.c", "-lddsc"},
	} {
		command := exec.Command(step[0], step[1:]...)
		command.Dir = folder
		if output, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%v: %v\n%s", step, err, output)
		}
	}
	return filepath.Join(folder, "peer")
}
