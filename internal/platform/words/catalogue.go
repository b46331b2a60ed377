package words

import (
	"context"
	"embed"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"golang.org/x/text/language"

	"github.com/tollgate-id/tollgate/internal/platform/request"
)

// maxWishLength bounds the work on a list of languages. Browsers send under 100 bytes.
const maxWishLength = 256

//go:generate go test -run TestTheEnglishListIsWhatTheCodeSays -update

//go:embed shipped/*.yaml
var shipped embed.FS

// Catalogue is the languages on offer.
type Catalogue struct {
	// languages starts with English.
	languages []*Language
	matcher   func() language.Matcher
}

// Open returns the shipped languages, each of which is read when first used, with the files of a seller's folder, if one is named.
func Open(folder string) (*Catalogue, error) {
	c := &Catalogue{languages: []*Language{Source()}}
	for _, known := range [][2]string{{"de", "Deutsch"}, {"es", "Español"}, {"fr", "Français"}, {"pt", "Português"}, {"ja", "日本語"}} {
		tag := language.Make(known[0])
		c.languages = append(c.languages, &Language{Name: known[1], tag: tag, messages: sync.OnceValue(func() *i18n.Localizer { return readShipped(tag) })})
	}
	c.matcher = sync.OnceValue(func() language.Matcher {
		var tags []language.Tag
		for _, offered := range c.languages {
			tags = append(tags, offered.tag)
		}
		return language.NewMatcher(tags, language.PreferSameScript(false))
	})
	if folder == "" {
		return c, nil
	}
	return c, c.addFolder(folder)
}

// Shipped returns the file of a shipped language.
func Shipped(tag string) ([]byte, error) {
	content, err := shipped.ReadFile("shipped/" + tag + ".yaml")
	if err != nil {
		return nil, fmt.Errorf("no language %q is shipped: choose from en, de, es, fr, pt and ja", tag)
	}
	return content, nil
}

// readShipped leaves the checking of the file to a test. Whatever cannot be read is said in English.
func readShipped(tag language.Tag) *i18n.Localizer {
	content, _ := Shipped(tag.String())
	file, _ := readFile(tag.String(), content)
	localizer, _ := file.localizer(tag)
	return localizer
}

// Languages returns all that are on offer, English first.
func (c *Catalogue) Languages() []*Language { return c.languages }

// Tags returns the tags of Languages.
func (c *Catalogue) Tags() []string {
	var tags []string
	for _, offered := range c.languages {
		tags = append(tags, offered.Tag())
	}
	return tags
}

// Match returns the tag of the first language on offer that a wish names, or "".
// A wish is a tag, the value of ui_locales, or that of Accept-Language.
func (c *Catalogue) Match(wishes ...string) string {
	for _, wish := range wishes {
		for _, tag := range tagsIn(wish) {
			// A matcher also offers what a language's speakers may know, such as English for Afrikaans, which must not beat their next wish.
			if _, at, confidence := c.matcher().Match(tag); confidence != language.No && sameBase(tag, c.languages[at].tag) {
				return c.languages[at].Tag()
			}
		}
	}
	return ""
}

// IsTag reports whether a text names a language, on offer or not.
func IsTag(text string) bool {
	_, err := language.Parse(text)
	return err == nil && len(text) <= maxWishLength
}

func sameBase(a, b language.Tag) bool {
	first, sure := a.Base()
	second, _ := b.Base()
	return first == second && sure == language.Exact
}

// tagsIn reads each entry by itself, so that an unknown one does not spoil the rest.
func tagsIn(wish string) []language.Tag {
	if len(wish) > maxWishLength {
		wish = wish[:max(0, strings.LastIndexAny(wish[:maxWishLength], ", "))]
	}
	entries := strings.Fields(wish)
	if strings.ContainsAny(wish, ",;") {
		entries = strings.Split(wish, ",")
	}
	entries = slices.DeleteFunc(entries, func(entry string) bool {
		_, _, err := language.ParseAcceptLanguage(entry)
		return err != nil
	})
	tags, _, _ := language.ParseAcceptLanguage(strings.Join(entries, ",")) // each has been parsed
	return tags
}

// Choose is Match, with English for a reader whose wishes cannot be met.
func (c *Catalogue) Choose(wishes ...string) *Language {
	return c.languages[max(0, slices.Index(c.Tags(), c.Match(wishes...)))]
}

// Wanted is Match for whoever has sent the current request: by ui_locales, then their setting, which may be empty, then Accept-Language.
func (c *Catalogue) Wanted(ctx context.Context, setting string) string {
	wishes := request.From(ctx).Languages
	return c.Match(wishes.Asked, setting, wishes.Accepted)
}

// For is Choose for what is Wanted.
func (c *Catalogue) For(ctx context.Context, setting string) *Language {
	return c.Choose(c.Wanted(ctx, setting))
}
