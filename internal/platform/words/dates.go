package words

import (
	"strconv"
	"time"
)

// Date is a day in UTC, as in "2 Jan 2006".
func Date(t time.Time) Text {
	t = t.UTC()
	month := [...]string{
		Mark("Jan"), Mark("Feb"), Mark("Mar"), Mark("Apr"),
		Mark("May // short"), Mark("Jun"), Mark("Jul"), Mark("Aug"),
		Mark("Sep"), Mark("Oct"), Mark("Nov"), Mark("Dec"),
	}[t.Month()-1]
	return T("{day} {month} {year} // a date with a short month", "day", t.Day(), "month", T(month), "year", strconv.Itoa(t.Year()))
}

// LongDate is a day in UTC, as in "2 January 2006".
func LongDate(t time.Time) Text {
	t = t.UTC()
	month := [...]string{
		Mark("January"), Mark("February"), Mark("March"), Mark("April"),
		Mark("May"), Mark("June"), Mark("July"), Mark("August"),
		Mark("September"), Mark("October"), Mark("November"), Mark("December"),
	}[t.Month()-1]
	return T("{day} {month} {year} // a date with a full month", "day", t.Day(), "month", T(month), "year", strconv.Itoa(t.Year()))
}

// DateTime is a minute, as in "2 Jan 2006, 15:04 UTC".
func DateTime(t time.Time) Text {
	return T("{date}, {time} UTC", "date", Date(t), "time", t.UTC().Format("15:04"))
}
