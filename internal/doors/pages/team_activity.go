package pages

import (
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/paging"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

const activityPart = "/activity"

type activityPage struct {
	Events []happening
	Next   string
}

type happening struct {
	At       time.Time
	Sentence words.Text
}

func (v teamVisit) showActivity() error {
	ctx := v.Context()
	events, err := v.handle.Activity(ctx, paging.Paging{Cursor: v.cursor()})
	if err != nil {
		return err
	}
	names, err := v.handle.Names(ctx)
	if err != nil {
		return err
	}
	named, err := v.Labels()
	if err != nil {
		return err
	}
	page := activityPage{Next: pageAt(v.Home()+activityPart, events.Next)}
	for _, event := range events.Items {
		sentence, err := narrator{names: names, labels: named, site: v.Site().Name}.tell(ctx, event)
		if err != nil {
			return err
		}
		page.Events = append(page.Events, happening{At: event.At, Sentence: sentence})
	}
	return v.Render("team/activity", page)
}
