package deploy

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
)

// pagesOfTheManual are named from the repository's top.
func pagesOfTheManual(t *testing.T) (names []string) {
	t.Helper()
	for _, pattern := range []string{"*.md", "docs/*.md", "sdk/*/*.md", "examples/*.md", "examples/*/*.md"} {
		pages, err := filepath.Glob(filepath.Join(harness.Root(), pattern))
		require.NoError(t, err)
		for _, page := range pages {
			name, err := filepath.Rel(harness.Root(), page)
			require.NoError(t, err)
			names = append(names, name)
		}
	}
	return names
}

func prose(t *testing.T, name string) string {
	t.Helper()
	return regexp.MustCompile("(?ms)^ *```.*?^ *```$").ReplaceAllString(read(t, name), "")
}

// anchorsOf names a page's headings as GitHub does.
func anchorsOf(t *testing.T, name string) (anchors []string) {
	t.Helper()
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.+)$`).FindAllStringSubmatch(prose(t, name), -1) {
		plain := regexp.MustCompile(`[^\pL\pN _-]`).ReplaceAllString(strings.ToLower(heading[1]), "")
		anchors = append(anchors, strings.ReplaceAll(plain, " ", "-"))
	}
	return anchors
}

func TestEveryLinkOfTheManualLeadsSomewhere(t *testing.T) {
	t.Parallel()
	for _, page := range pagesOfTheManual(t) {
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`).FindAllStringSubmatch(prose(t, page), -1) {
			target := page
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			_, err := os.Stat(filepath.Join(harness.Root(), target))
			if assert.NoError(t, err, "a link in %s", page) && link[2] != "" {
				assert.Contains(t, anchorsOf(t, target), link[2], "%s links to a heading of %s", page, target)
			}
		}
	}
}

func TestTheIndexListsEveryPage(t *testing.T) {
	t.Parallel()
	index := read(t, "docs/README.md")
	for _, page := range pagesOfTheManual(t) {
		if folder, name := filepath.Split(page); folder == "docs/" && name != "README.md" {
			assert.True(t, strings.Contains(index, "("+name+")"), "docs/README.md does not list %s", name)
		}
	}
}
