package firmware_test

import (
	"path/filepath"
	"testing"
)

func TestBridgeLogicUnderSanitizers(t *testing.T) {
	t.Parallel()
	run(t, compile(t, "testdata/bridge_test.c"), "vectors.txt")
}

func TestImagesBootAndPassPacketsBothWays(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	run(t, "make", "-C", "..", "-f", "mk/firmware.mk", "firmware-images", "FIRMWARE_DIR="+dir)
	// Debian's Unicorn belongs to Debian's Python, which need not be the first on the PATH.
	run(t, "/usr/bin/python3", "testdata/boot_image.py", filepath.Join(dir, "bridge-dongle.hex"), "0x1000", "15", "17", "vectors.txt")
	run(t, "/usr/bin/python3", "testdata/boot_image.py", filepath.Join(dir, "bridge-xiao.uf2"), "0x27000", "43", "44", "vectors.txt")
}
