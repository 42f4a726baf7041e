package yamldoc

import (
	"strconv"
	"strings"
)

// Nearly all of a plan is lines like "- [0.1, 0.2]", for which the YAML parser needs a kilobyte
// per number. Such rows go round it: each is swapped for a placeholder and split here.

// rowMark starts a placeholder. No text holds it, as userfile.Decode refuses control characters.
const rowMark = "\x01"

// row is the text between a list's brackets, and the column where that starts.
type row struct {
	numbers string
	column  int
}

// liftRows returns text with a placeholder for each list item that is one line of numbers in brackets.
func liftRows(text string) (string, []row) {
	var (
		rest strings.Builder
		rows []row
	)
	for line := range strings.Lines(text) {
		indent, numbers, opened := strings.Cut(line, "- [")
		numbers, closed := strings.CutSuffix(strings.TrimRight(numbers, " \n"), "]")
		if opened && closed && strings.Trim(indent, " ") == "" && allNumbers(numbers) {
			line = indent + "- " + rowMark + strconv.Itoa(len(rows)) + "\n"
			rows = append(rows, row{numbers, len(indent) + len("- [") + 1})
		}
		rest.WriteString(line)
	}
	return rest.String(), rows
}

func allNumbers(text string) bool {
	for item := range strings.SplitSeq(text, ",") {
		if _, ok := parseNumber(strings.Trim(item, " ")); !ok {
			return false
		}
	}
	return true
}

// restoreRow turns a scalar that is a placeholder back into its list.
func restoreRow(n *node, rows []row) {
	digits, marked := strings.CutPrefix(n.text, rowMark)
	if !marked {
		return
	}
	index, err := strconv.Atoi(digits)
	if err != nil || index < 0 || index >= len(rows) {
		return
	}
	n.kind, n.text = list, ""
	column := rows[index].column
	for item := range strings.SplitSeq(rows[index].numbers, ",") {
		number := strings.TrimLeft(item, " ")
		n.add(nil, &node{kind: scalar, line: n.line, column: column + len(item) - len(number), text: strings.TrimRight(number, " ")})
		column += len(item) + 1
	}
}
