package yamldoc

import (
	"fmt"
	"math"
	"strings"
)

// DidYouMean returns the end of a sentence that suggests the choice most like word, or "" if none is near.
func DidYouMean(word string, choices []string) string {
	if meant, edits := nearest(word, choices); edits <= max(1, (len(meant)+1)/3) {
		return fmt.Sprintf("; did you mean %q?", meant)
	}
	return ""
}

func nearest(word string, choices []string) (choice string, edits int) {
	edits = math.MaxInt
	word = strings.ToLower(shorten(word, 100))
	for _, candidate := range choices {
		if d := editDistance(word, strings.ToLower(candidate)); d < edits {
			choice, edits = candidate, d
		}
	}
	return choice, edits
}

// editDistance counts the insertions, deletions, replacements and swaps of neighbours from a to b.
func editDistance(a, b string) int {
	older, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		older, last, row = last, row, older
		row[0] = i + 1
		for j := range len(b) {
			replace := last[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, last[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
