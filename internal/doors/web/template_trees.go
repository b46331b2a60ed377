package web

import (
	"io/fs"
	"maps"
	"slices"
	"text/template/parse"

	"github.com/tollgate-id/tollgate/internal/platform/brand"
	"github.com/tollgate-id/tollgate/templates"
)

// treesOf returns what a file defines, and under the file's name what stands outside those definitions.
func treesOf(source brand.Template) (map[string]*parse.Tree, error) {
	trees, outer := map[string]*parse.Tree{}, parse.New(source.File)
	outer.Mode = parse.SkipFuncCheck
	_, err := outer.Parse(source.Text, "", "", trees)
	return trees, err
}

// builtInTrees leaves it to a test that the file parses.
func builtInTrees(name string) map[string]*parse.Tree {
	text, _ := fs.ReadFile(templates.Files(), name)
	trees, _ := treesOf(brand.Template{File: name, Text: string(text)})
	return trees
}

func fieldsUsedBy(builtIn ...string) (fields []string) {
	for _, name := range builtIn {
		eachNode(builtInTrees(name), func(_ *parse.Tree, node parse.Node) { fields = append(fields, fieldsIn(node)...) })
	}
	return fields
}

func partsCalledIn(trees map[string]*parse.Tree) (names []string) {
	eachNode(trees, func(_ *parse.Tree, node parse.Node) {
		if call, ok := node.(*parse.TemplateNode); ok {
			names = append(names, call.Name)
		}
	})
	return names
}

func fieldsIn(node parse.Node) []string {
	switch node := node.(type) {
	case *parse.FieldNode:
		return node.Ident
	case *parse.VariableNode:
		return node.Ident[1:]
	case *parse.ChainNode:
		return node.Field
	}
	return nil
}

func eachNode(trees map[string]*parse.Tree, visit func(*parse.Tree, parse.Node)) {
	for _, name := range slices.Sorted(maps.Keys(trees)) {
		for waiting := []parse.Node{trees[name].Root}; len(waiting) > 0; {
			visit(trees[name], waiting[0])
			waiting = append(childrenOf(waiting[0]), waiting[1:]...)
		}
	}
}

func childrenOf(node parse.Node) (children []parse.Node) {
	branches := func(branch parse.BranchNode) []parse.Node {
		if branch.ElseList == nil {
			return []parse.Node{branch.Pipe, branch.List}
		}
		return []parse.Node{branch.Pipe, branch.List, branch.ElseList}
	}
	switch node := node.(type) {
	case *parse.ListNode:
		return slices.Clone(node.Nodes)
	case *parse.CommandNode:
		return slices.Clone(node.Args)
	case *parse.ActionNode:
		return []parse.Node{node.Pipe}
	case *parse.ChainNode:
		return []parse.Node{node.Node}
	case *parse.IfNode:
		return branches(node.BranchNode)
	case *parse.RangeNode:
		return branches(node.BranchNode)
	case *parse.WithNode:
		return branches(node.BranchNode)
	case *parse.TemplateNode:
		if node.Pipe != nil {
			return []parse.Node{node.Pipe}
		}
	case *parse.PipeNode:
		for _, command := range node.Cmds {
			children = append(children, command)
		}
	}
	return children
}
