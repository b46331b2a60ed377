package words_test

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"text/template/parse"
	"unicode"

	"github.com/stretchr/testify/require"
	"golang.org/x/net/html"
)

func isOfConsole(path string) bool {
	return strings.Contains(path, "/admin") || path == "templates/layouts/plans.html" || path == "templates/layouts/webhooks.html"
}

func (e *extractor) readTemplate(path string, source []byte) {
	trees, root := map[string]*parse.Tree{}, parse.New(path)
	root.Mode = parse.SkipFuncCheck
	_, err := root.Parse(string(source), "", "", trees)
	require.NoError(e.t, err)
	ordered := slices.SortedFunc(maps.Values(trees), func(a, b *parse.Tree) int { return int(a.Root.Pos - b.Root.Pos) })
	for _, tree := range ordered {
		walk(tree.Root, func(command *parse.CommandNode) {
			if name := command.Args[0].String(); name == "t" || strings.HasSuffix(name, ".Words.T") {
				where, _ := tree.ErrorContext(command)
				e.readCommand(path, where, command.Args[1:])
			}
		})
	}
	if !isOfConsole(path) {
		e.refuseBareText(path, string(source))
	}
}

func (e *extractor) readCommand(path, where string, arguments []parse.Node) {
	source, isConstant := arguments[0].(*parse.StringNode)
	if !isConstant {
		return // from words.Mark
	}
	var names []string
	for pair := range slices.Chunk(arguments[1:], 2) {
		names = append(names, strings.Trim(pair[0].String(), `"`))
	}
	e.add(path, where, source.Text, names)
}

func walk(node parse.Node, visit func(*parse.CommandNode)) {
	var children []parse.Node
	switch node := node.(type) {
	case *parse.ListNode:
		if node != nil {
			children = node.Nodes
		}
	case *parse.PipeNode:
		if node != nil {
			for _, command := range node.Cmds {
				visit(command)
				children = append(children, command.Args...)
			}
		}
	case *parse.ActionNode:
		children = []parse.Node{node.Pipe}
	case *parse.ChainNode:
		children = []parse.Node{node.Node}
	case *parse.TemplateNode:
		children = []parse.Node{node.Pipe}
	case *parse.IfNode:
		children = []parse.Node{node.Pipe, node.List, node.ElseList}
	case *parse.WithNode:
		children = []parse.Node{node.Pipe, node.List, node.ElseList}
	case *parse.RangeNode:
		children = []parse.Node{node.Pipe, node.List, node.ElseList}
	}
	for _, child := range children {
		walk(child, visit)
	}
}

// refuseBareText looks at what is left of a template without its actions, its code, and the attributes that a fragment may consist of.
func (e *extractor) refuseBareText(path, source string) {
	source = regexp.MustCompile(`(?s)\{\{.*?\}\}`).ReplaceAllString(source, "")
	source = regexp.MustCompile(`(?s)<code.*?</code>|<style.*?</style>|data-[a-z-]+=""`).ReplaceAllString(source, "")
	for tokens := html.NewTokenizer(strings.NewReader(source)); tokens.Next() != html.ErrorToken; {
		token, shown := tokens.Token(), ""
		if token.Type == html.TextToken {
			shown = token.Data
		}
		for _, attribute := range token.Attr {
			if slices.Contains([]string{"aria-label", "alt", "title", "placeholder"}, attribute.Key) || attribute.Key != "data-passkey" && strings.HasPrefix(attribute.Key, "data-") && strings.Contains(attribute.Val, " ") {
				shown += attribute.Val
			}
		}
		if strings.ContainsFunc(shown, unicode.IsLower) {
			e.t.Errorf(`%s: %q is outside the catalogue: write it as {{t "…"}}`, path, strings.TrimSpace(shown))
		}
	}
}
