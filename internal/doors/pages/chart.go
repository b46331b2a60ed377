package pages

import (
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/platform/labels"
)

// Chart is one meter's days, for the template "usage-chart".
type Chart struct {
	Meter labels.Meter
	// Total and Peak are those of the days. Peak is the height of the chart.
	Total, Peak int64
	From, To    time.Time
	// Bars are the days with any usage. Width is each one's, in percent like their other measures.
	Bars  []chartBar
	Width string
}

type chartBar struct {
	Date         time.Time
	Amount       int64
	X, Y, Height string
}

// ChartsOf draws a history whose days are not split.
func ChartsOf(history billing.History, named labels.Labels) []Chart {
	from, to := dateOf(history.From), dateOf(history.To)
	daysIn := func(until time.Time) float64 { return until.Sub(from).Hours() / 24 }
	slot := 100 / (daysIn(to) + 1)
	byMeter := map[string][]billing.Row{}
	for _, day := range history.Days {
		byMeter[day.Meter] = append(byMeter[day.Meter], day)
	}
	var charts []Chart
	for _, meter := range slices.Sorted(maps.Keys(byMeter)) {
		chart := Chart{Meter: named.Meter(meter), From: from, To: to, Width: percent(0.8 * slot), Peak: 1}
		for _, day := range byMeter[meter] {
			chart.Total, chart.Peak = chart.Total+day.Amount, max(chart.Peak, day.Amount)
		}
		for _, day := range byMeter[meter] {
			height := max(100*float64(day.Amount)/float64(chart.Peak), 1.5) // so that a quiet day still shows
			date := dateOf(day.Date)
			chart.Bars = append(chart.Bars, chartBar{Date: date, Amount: day.Amount, X: percent((daysIn(date) + 0.1) * slot), Y: percent(100 - height), Height: percent(height)})
		}
		charts = append(charts, chart)
	}
	return charts
}

func dateOf(text string) time.Time {
	date, _ := time.Parse(time.DateOnly, text) // the ledger has written it
	return date
}

func percent(value float64) string { return strconv.FormatFloat(value, 'f', 2, 64) + "%" }
