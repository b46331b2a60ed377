package web

import (
	"html/template"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/brand"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

func TestTwoReadersAreShownAPageAtOnceEachInTheirLanguage(t *testing.T) {
	t.Parallel()
	languages, err := words.Open("")
	require.NoError(t, err)
	layouts := template.New("")
	copies := newPageCopies(func() (*page, error) {
		return parsePage(layouts, brand.Template{File: "page", Text: "{{language.Tag}} {{call .}} {{language.Tag}}"})
	})
	for _, tags := range [][]string{{"de", "ja"}, {"fr", "en"}} {
		var inside, readers sync.WaitGroup
		inside.Add(len(tags))
		meet := func() string {
			inside.Done()
			inside.Wait()
			return "and"
		}
		for _, tag := range tags {
			readers.Go(func() {
				html, err := copies.render(languages.Choose(tag), meet)
				assert.NoError(t, err)
				assert.Equal(t, tag+" and "+tag, string(html))
			})
		}
		readers.Wait()
	}
}
