// Package numerals writes numbers for people.
package numerals

import (
	"strconv"
	"strings"
)

// Grouped writes a count with commas.
func Grouped(count int64) string {
	digits := strconv.FormatInt(count, 10)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Counted writes a count with its English noun, for operators. The plural adds an s, unless it is given after a slash, as in "user pays/users pay".
func Counted[N ~int | ~int64](count N, noun string) string {
	one, many, irregular := strings.Cut(noun, "/")
	if count == 1 {
		return "1 " + one
	}
	if !irregular {
		many = one + "s"
	}
	return Grouped(int64(count)) + " " + many
}
