package words_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/words"
)

// isForProgrammers tells the folders, files and functions whose problems reach no customer's page, and so stay English.
func isForProgrammers(path, function string) bool {
	within := func(starts ...string) bool {
		return slices.ContainsFunc(starts, func(start string) bool { return strings.HasPrefix(path+":"+function+":", start) })
	}
	return !within(
		"internal/identity/", "internal/doors/pages/", "internal/doors/web/", "provider/",
		"internal/access/apikeys/", "internal/access/selfservice/", "internal/access/sessions/start.go", "internal/access/grants/device_codes.go",
		"internal/access/guard/sign_in.go", "internal/access/guard/team.go", "internal/access/accounts/checkout.go", "internal/access/tokens/team.go",
		"internal/platform/clock/", "internal/platform/mail", "internal/platform/problem/", "internal/platform/ratelimit/",
		"billing/internal/subscriptions/change.go", "billing/internal/subscriptions/checkout.go", "billing/internal/subscriptions/stripe.go",
		"billing/internal/subscriptions/way_back.go", "billing/internal/usage/bills.go",
	) || within(
		"internal/identity/external/transfer.go", "internal/identity/external/app_token.go", "internal/identity/external/apple_notifications.go",
		"internal/identity/factors/transfer.go", "internal/identity/factors/summary.go", "internal/identity/credentials/admin.go", "internal/identity/users/standing.go",
		"internal/doors/web/credentials.go", "provider/register.go", "internal/platform/problem/problem.go:Invalid:",
	)
}

func (e *extractor) readGo(path string, source []byte) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, path, source, parser.SkipObjectResolution)
	require.NoError(e.t, err)
	for _, declaration := range file.Decls {
		function := ""
		if declared, ok := declaration.(*ast.FuncDecl); ok {
			function = declared.Name.Name
		}
		ast.Inspect(declaration, func(node ast.Node) bool {
			if arguments := messageIn(node, file.Name.Name, !isForProgrammers(path, function)); len(arguments) > 0 {
				call, isCall := node.(*ast.CallExpr)
				e.readArguments(path, files.Position(node.Pos()).String(), arguments, isCall && types.ExprString(call.Fun) == "words.Mark")
			}
			return true
		})
	}
}

// messageIn returns a message and its values, if the node has one.
func messageIn(node ast.Node, inPackage string, withProblems bool) []ast.Expr {
	switch node := node.(type) {
	case *ast.CallExpr:
		name := types.ExprString(node.Fun)
		if !strings.Contains(name, ".") {
			name = inPackage + "." + name
		}
		if strings.HasSuffix(name, ".T") || name == "words.Mark" {
			return node.Args
		}
		at, isProblem := map[string]int{"problem.New": 2, "problem.Invalid": 1, "problem.Unfit": 1, "problem.NotFound": 0, "problem.Forbidden": 0}[name]
		if isProblem && withProblems {
			return node.Args[at:]
		}
	case *ast.CompositeLit:
		for _, element := range node.Elts {
			field, ok := element.(*ast.KeyValueExpr)
			if ok && withProblems && node.Type != nil && strings.HasSuffix(types.ExprString(node.Type), "Problem") && types.ExprString(field.Key) == "Message" {
				return []ast.Expr{field.Value}
			}
		}
	}
	return nil
}

func (e *extractor) readArguments(path, where string, arguments []ast.Expr, marked bool) {
	if _, passedOn := arguments[0].(*ast.Ident); passedOn {
		return // from a caller, or from words.Mark
	}
	source, ok := stringIn(arguments[0])
	if !ok {
		e.t.Errorf("%s: a message must be one constant, with {placeholders} for its values", where)
		return
	}
	var names []string
	if marked {
		names = words.Parse(source).Names()
	}
	for pair := range slices.Chunk(arguments[1:], 2) {
		name, _ := stringIn(pair[0])
		names = append(names, name)
	}
	e.add(path, where, source, names)
}

func stringIn(expression ast.Expr) (string, bool) {
	literal, ok := expression.(*ast.BasicLit)
	if !ok {
		return "", false
	}
	text, err := strconv.Unquote(literal.Value)
	return text, err == nil
}
