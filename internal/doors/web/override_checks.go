package web

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"maps"
	"reflect"
	"slices"
	"strings"
	"text/template/parse"

	"github.com/tollgate-id/tollgate/internal/platform/brand"
	"github.com/tollgate-id/tollgate/internal/platform/spelling"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/templates"
)

// termsPart is the template that says that creating an account accepts the terms.
const termsPart = "terms"

// overrideChecker finds at the start what would otherwise fail when a customer opens a page.
// A page's data is not known before then, so an override may use the fields that the built-in page and the layouts use.
type overrideChecker struct {
	layouts   *template.Template
	functions template.FuncMap
	files     assets
	// shared is what the built-in layouts use, and called the templates that anything calls.
	shared []string
	called []string
}

func (c overrideChecker) check(face *brand.Brand) error {
	layouts, pages := face.Overrides("layouts"), face.Overrides("pages")
	if len(layouts)+len(pages) == 0 {
		return nil
	}
	builtIn, err := fs.Glob(templates.Files(), "layouts/*.html")
	if err != nil {
		return err
	}
	c.shared = slices.Concat(fieldsOf[brand.Brand](), fieldsOf[brand.Image](), fieldsOf[brand.Palette](), fieldsUsedBy(builtIn...))
	for _, override := range slices.Concat(layouts, pages) {
		trees, err := treesOf(override)
		if err != nil {
			return err
		}
		c.called = append(c.called, partsCalledIn(trees)...)
	}
	for _, name := range builtIn {
		c.called = append(c.called, slices.Collect(maps.Keys(builtInTrees(name)))...)
	}
	var faults []error
	for _, layout := range layouts {
		faults = append(faults, c.checkLayout(layout))
	}
	if err := errors.Join(faults...); err != nil {
		return err // each page would repeat it
	}
	for _, page := range pages {
		faults = append(faults, c.checkPage(page))
		if face.TermsURL != "" {
			faults = append(faults, checkTerms(page, layouts))
		}
	}
	return errors.Join(faults...)
}

func (c overrideChecker) checkLayout(layout brand.Template) error {
	trees, _ := treesOf(layout) // check has parsed it
	for _, node := range trees[layout.File].Root.Nodes {
		if text, ok := node.(*parse.TextNode); ok {
			text.Pos += parse.Pos(len(text.Text) - len(bytes.TrimLeft(text.Text, " \t\r\n")))
		}
		if !parse.IsEmptyTree(node) {
			return faultAt(trees[layout.File], node, `this would never be shown; in a layout, put everything inside {{define "NAME"}}…{{end}}`)
		}
	}
	for name, tree := range trees {
		if name != layout.File && !slices.Contains(c.called, name) {
			return faultAt(tree, tree.Root, "no page shows the part %q%s", name, suggestion(name, c.called, "%q"))
		}
	}
	return cmp.Or(c.checkNodes(trees, c.shared), c.checkMarkup(trees, brand.Template{File: "a page", Text: `{{define "title"}}x{{end}}{{define "content"}}x{{end}}`}))
}

func (c overrideChecker) checkPage(page brand.Template) error {
	trees, _ := treesOf(page) // check has parsed it
	if parse.IsEmptyTree(trees[page.File].Root) {
		return fmt.Errorf(`%s:1: this would be an empty page; start it with a layout, such as {{template "card" .}}`, page.File)
	}
	return cmp.Or(c.checkNodes(trees, slices.Concat(c.shared, fieldsUsedBy(page.Name))), c.checkMarkup(trees, page))
}

// checkTerms refuses a page that would record an acceptance of terms which it has not shown.
func checkTerms(page brand.Template, layouts []brand.Template) error {
	shown := slices.ContainsFunc(append([]brand.Template{page}, layouts...), func(override brand.Template) bool {
		trees, _ := treesOf(override) // check has parsed it
		return slices.Contains(partsCalledIn(trees), termsPart)
	})
	if shown || !slices.Contains(partsCalledIn(builtInTrees(page.Name)), termsPart) {
		return nil
	}
	return fmt.Errorf("%s:1: sending this page's form accepts the terms, so it must show them; put {{template %q}} in it", page.File, termsPart)
}

func (c overrideChecker) checkNodes(trees map[string]*parse.Tree, fields []string) error {
	var faults []error
	eachNode(trees, func(tree *parse.Tree, node parse.Node) {
		for _, field := range fieldsIn(node) {
			if !slices.Contains(fields, field) {
				faults = append(faults, faultAt(tree, node, "the built-in template has no field %s%s", field, suggestion(field, fields, "%s")))
			}
		}
		if pipe, ok := node.(*parse.PipeNode); ok {
			for i, command := range pipe.Cmds {
				if err := c.checkCall(command.Args, i > 0); err != nil {
					faults = append(faults, faultAt(tree, command, "%v", err))
				}
			}
		}
	})
	return errors.Join(faults...)
}

// checkCall counts a function's arguments, and tries those that are written out.
func (c overrideChecker) checkCall(call []parse.Node, piped bool) error {
	name, ok := call[0].(*parse.IdentifierNode)
	if !ok || c.functions[name.Ident] == nil {
		return nil
	}
	signature, given := reflect.TypeOf(c.functions[name.Ident]), len(call)-1
	if piped {
		given++
	}
	if wanted := signature.NumIn(); given != wanted && (!signature.IsVariadic() || given < wanted-1) {
		return fmt.Errorf("%s has been given the wrong number of arguments, %d", name.Ident, given)
	}
	if piped || given == 0 {
		return nil
	}
	var err error
	switch first, isLiteral := call[1].(*parse.StringNode); {
	case isLiteral && name.Ident == "asset":
		_, err = c.files.path(first.Text)
	case isLiteral && name.Ident == "t":
		var values []any
		for pair := range slices.Chunk(call[2:], 2) {
			values = append(values, strings.Trim(pair[0].String(), "\"`"), "/") // which passes as a text and as a link
		}
		_, err = words.Source().HTML(first.Text, values...)
	}
	return err
}

// checkMarkup has html/template work out how to escape each part, which it does only when asked to show one.
func (c overrideChecker) checkMarkup(trees map[string]*parse.Tree, within brand.Template) error {
	trial, err := parsePage(c.layouts, within)
	if err != nil {
		return err
	}
	trial.language = words.Source()
	// Parts come before the page that calls them, so that a fault is put down to the part.
	names := slices.SortedFunc(maps.Keys(trees), func(a, b string) int { return cmp.Compare(trees[b].Root.Pos, trees[a].Root.Pos) })
	for _, name := range names {
		fault, isMarkup := errors.AsType[*template.Error](trial.template.ExecuteTemplate(io.Discard, name, nil))
		switch {
		case !isMarkup || parse.IsEmptyTree(trees[name].Root):
		case fault.Node != nil:
			return fault
		case fault.ErrorCode == template.ErrEndContext:
			return faultAt(trees[name], trees[name].Root, "a tag, a quote, a comment or a script in %q is never closed", name)
		default:
			return faultAt(trees[name], trees[name].Root, "in %q: %s", name, fault.Description)
		}
	}
	return nil
}

func faultAt(tree *parse.Tree, node parse.Node, format string, args ...any) error {
	location, _ := tree.ErrorContext(node)
	return fmt.Errorf("%s: %s", location, fmt.Sprintf(format, args...))
}

func suggestion(name string, known []string, verb string) string {
	if near := spelling.Nearest(name, known); near != "" {
		return fmt.Sprintf("; did you mean "+verb+"?", near)
	}
	return ""
}

func fieldsOf[T any]() (names []string) {
	for field := range reflect.TypeFor[T]().Fields() {
		if field.IsExported() {
			names = append(names, field.Name)
		}
	}
	return names
}
