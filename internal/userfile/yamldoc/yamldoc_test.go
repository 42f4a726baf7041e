package yamldoc

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

func parse(t *testing.T, text string) Value {
	t.Helper()
	root, err := Parse("f.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return root
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}

func asUTF16(text string, order binary.AppendByteOrder) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func TestEveryWayOfSavingReadsAlike(t *testing.T) {
	const clean = "name: café # scène\nrows:\n  - [-0.5, 1]\nlast: x\n"
	for name, text := range map[string]string{
		"clean":              clean,
		"byte-order mark":    "\ufeff" + clean,
		"CRLF":               strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                 strings.ReplaceAll(clean, "\n", "\r"),
		"Latin-1":            strings.NewReplacer("é", "\xe9", "è", "\xe8").Replace(clean),
		"UTF-16LE":           asUTF16("\ufeff"+clean, binary.LittleEndian),
		"UTF-16BE":           asUTF16("\ufeff"+clean, binary.BigEndian),
		"UTF-16LE, unmarked": asUTF16(clean, binary.LittleEndian),
		"UTF-16BE, unmarked": asUTF16(clean, binary.BigEndian),
		"copied from a page": strings.NewReplacer(" ", "\u00a0", "-0", "\u22120").Replace(clean),
		"no last line end":   strings.TrimSpace(clean),
		"Ctrl-Z":             clean + "\x1a",
	} {
		t.Run(name, func(t *testing.T) {
			root := parse(t, text)
			name, row := root.Get("name").Text(), root.Get("rows").At(0).Numbers(2)
			if name != "café" || !slices.Equal(row, []float64{-0.5, 1}) {
				t.Errorf("read %q and %v", name, row)
			}
			root.Get("last").Number()
			wantError(t, root.Err(), "f.yaml:4: last: expected a finite number")
		})
	}
}

func TestNumbers(t *testing.T) {
	for text, want := range map[string]float64{
		"1e-3": 1e-3, ".5": 0.5, "-.5": -0.5, "+2": 2, "1.": 1, "16.5E-6": 16.5e-6, "010": 10, `"0.25"`: 0.25, "!!float 3": 3,
		"90deg": math.Pi / 2, "-180 °": -math.Pi,
	} {
		root := parse(t, "x: "+text)
		if got := root.Get("x").Angle(); got != want || root.Err() != nil {
			t.Errorf("%s gave %v, %v", text, got, root.Err())
		}
	}
	for _, text := range []string{".nan", "NaN", ".inf", "-Inf", "1e999", "0x10", "1_000", "true", "1 m", "0,5", "", "[1]"} {
		root := parse(t, "x: "+text)
		root.Get("x").Number()
		wantError(t, root.Err(), "f.yaml:1: x: expected a")
	}
}

func TestDecimalCommasInLists(t *testing.T) {
	for list, ambiguous := range map[string]bool{
		"[0,5, 1]": true, "[1, -2,25]": true,
		"[0,5,1]": false, "[0, 5, 1]": false, "[0,5, 1.5]": false, "[0,-5, 1]": false,
	} {
		for _, text := range []string{"x: [" + list + "]", "x:\n  - " + list} {
			root := parse(t, text)
			if root.Get("x").At(0).RefuseDecimalCommas(); (root.Err() != nil) != ambiguous {
				t.Errorf("%q gave %v", text, root.Err())
			}
		}
	}
}

func TestLiftedRowsReadAsTheParserWould(t *testing.T) {
	root := parse(t, "rows:\n- [1,  2.5e3 ,-3]  \n- [1, 2500, -3] # not lifted\n-  [1,\n   2500, -3,]\n- [4, oops, 6]\n")
	for i := range 3 {
		if got := root.Get("rows").At(i).Numbers(3); !slices.Equal(got, []float64{1, 2500, -3}) {
			t.Errorf("row %d is %v", i+1, got)
		}
	}
	root.Get("rows").At(3).Numbers(3)
	wantError(t, root.Err(), `f.yaml:6: rows[4][2]: expected a finite number, found "oops"`)
}

func TestAliasesAndMerges(t *testing.T) {
	root := parse(t, "%YAML 1.1\n---\na: &post {size: 1, x: 2}\nb: {x: 3, <<: *post}\nc: *post\n...\n")
	got := []float64{root.Get("b").Get("size").Number(), root.Get("b").Get("x").Number(), root.Get("c").Get("x").Number()}
	if !slices.Equal(got, []float64{1, 3, 2}) || root.Err() != nil {
		t.Errorf("read %v, %v", got, root.Err())
	}
}

func TestRefusals(t *testing.T) {
	var laughs, keys, stairs strings.Builder
	laughs.WriteString("a0: &a0 [1, 1]\n")
	for i := range 40 {
		fmt.Fprintf(&laughs, "a%d: &a%[1]d [*a%[2]d, *a%[2]d]\n", i+1, i)
		fmt.Fprintf(&stairs, "%*sa:\n", i, "")
	}
	for i := range maxKeys + 1 {
		fmt.Fprintf(&keys, "k%d: 1\n", i)
	}
	for text, want := range map[string]string{
		"":                                "f.yaml:1: the file is empty",
		"# nothing\n":                     "the file is empty",
		"just words":                      `expected lines of the form "key: value"`,
		"a: 1\nb: [1, 2\n":                "f.yaml:2: not valid YAML",
		"a: 1\nb: 2\na: 3\n":              "f.yaml:3:",
		"a: 1\n---\nb: 2\n":               "f.yaml:3: expected one YAML document",
		"a: *b\n":                         "*b has no anchor",
		"a: &a [*a]\n":                    "*a has no anchor",
		"a: 1\nb: \x02\n":                 "f.yaml:2: expected YAML text",
		"\xff\xfea":                       "ends in the middle of a character",
		"a: " + strings.Repeat("[", 1000): "limit of 32 levels",
		strings.Repeat("- ", 1000):        "limit of 32 levels",
		strings.Repeat("k", 101) + ": 1":  "limit of 100 bytes",
		stairs.String():                   "f.yaml:33: nested deeper",
		laughs.String():                   "aliases expand beyond the limit",
		keys.String():                     "limit of 1000 keys",
	} {
		_, err := Parse("f.yaml", []byte(text))
		wantError(t, err, want)
	}
}

func TestLongListsOfMappingsAreWithinTheLimits(t *testing.T) {
	for _, item := range []string{"- a: 1\n  b: {c: [2]}\n", "  - {a: 1}\n"} {
		if got := parse(t, "items:\n"+strings.Repeat(item, 2*maxKeys)).Get("items").Len(); got != 2*maxKeys {
			t.Errorf("read %d items", got)
		}
	}
}

func TestReadFileRefusesLargeFiles(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.yaml")
	if err := os.WriteFile(path, make([]byte, 1<<20+1), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := ReadFile(path, 1<<20)
	wantError(t, err, "larger than the limit of 1 MiB")
}

func TestDidYouMean(t *testing.T) {
	for word, want := range map[string]string{"gaol": "goal", "START": "start", "obstacle": "obstacles", "weather": ""} {
		got := DidYouMean(word, []string{"start", "goal", "obstacles"})
		if (got == "") != (want == "") || !strings.Contains(got, want) {
			t.Errorf("%s gave %q, want %q", word, got, want)
		}
	}
}

// Byte-wise fuzzing seldom builds YAML's rarer constructs, so this joins them at random.
func TestAnySoupOfSyntaxGivesAValueOrAPlace(t *testing.T) {
	parts := []string{
		"a", "1", ":", ": ", "- ", "-", "? ", ", ", "[", "]", "{", "}", "\n", "\n  ", " ", "\t", "#", "'", `"`, `\`, `\x01`,
		"&a ", "&", "*a", "*", "!", "!!str ", "!!map ", "<<: ", "|", ">", "|2-", "~", "---", "...", "%YAML 1.1", "%TAG ", "\n- [1, 2]\n",
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		var soup strings.Builder
		for range 1 + random.IntN(10) {
			soup.WriteString(parts[random.IntN(len(parts))])
		}
		if root, err := Parse("f.yaml", []byte(soup.String())); err != nil {
			wantError(t, err, "f.yaml:")
		} else if !root.IsMapping() {
			t.Errorf("%q passed", soup.String())
		}
	}
}
