package config

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Year is the "y" of durations such as 10y.
const Year = 365 * Day

var longDuration = regexp.MustCompile(`^(\d{1,5})([dy])(.*)$`)

// ParseDuration reads Go's durations, optionally led by whole days or years: 90s, 15m, 30d, 1d12h, 10y.
func ParseDuration(text string) (time.Duration, error) {
	invalid := errors.New("is not a duration; write a number and a unit, such as 30s, 15m, 12h, 30d or 10y")
	text = strings.TrimSpace(text)
	var long time.Duration
	if parts := longDuration.FindStringSubmatch(text); parts != nil {
		count, _ := strconv.Atoi(parts[1]) // the pattern admits only digits
		unit := Day
		if parts[2] == "y" {
			unit = Year
		}
		if time.Duration(count) > 100*Year/unit {
			return 0, errors.New("is longer than 100 years")
		}
		if long, text = time.Duration(count)*unit, parts[3]; text == "" {
			return long, nil
		}
	}
	short, err := time.ParseDuration(text)
	if err != nil || short < 0 || short > 100*Year-long {
		return 0, invalid
	}
	return long + short, nil
}

// FormatDuration writes a duration in the largest unit that holds it whole.
func FormatDuration(duration time.Duration) string {
	for _, unit := range []struct {
		size time.Duration
		name string
	}{{Year, "y"}, {Day, "d"}, {time.Hour, "h"}, {time.Minute, "m"}, {time.Second, "s"}} {
		if duration > 0 && duration%unit.size == 0 {
			return strconv.FormatInt(int64(duration/unit.size), 10) + unit.name
		}
	}
	return duration.String()
}
