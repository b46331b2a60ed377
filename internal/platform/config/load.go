package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Load reads the defaults, then the file unless path is empty, then environ
// (as from os.Environ). Its errors name the key at fault and the fix.
func Load(path string, environ []string) (*Config, error) {
	var data []byte
	if path != "" {
		var err error
		path = ExpandPath(path)
		if data, err = os.ReadFile(path); err != nil { //nolint:gosec // the operator names the file
			return nil, fmt.Errorf("read the config: %w", err)
		}
	}
	return Parse(data, path, environ)
}

// ExpandPath returns the file that Load reads for a path, which may start with ~/ or have quotes around it.
func ExpandPath(path string) string { return resolvePath("", path) }

// Parse is Load for a file's content. path names it in errors and anchors relative paths.
func Parse(data []byte, path string, environ []string) (*Config, error) {
	config := defaults()
	file := decoder{
		folder: filepath.Dir(path),
		doubt:  config.doubt,
		locate: func(node *yaml.Node) string { return fmt.Sprintf("%s, line %d", path, node.Line) },
	}
	config.DataDir = resolvePath(file.folder, config.DataDir)

	root, err := parseYAML(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if err := file.decode(root, setting{value: reflect.ValueOf(&config).Elem()}); err != nil {
		return nil, err
	}
	if err := applyEnvironment(&config, environ); err != nil {
		return nil, err
	}
	if err := config.complete(); err != nil {
		return nil, fmt.Errorf("config: %w", err)
	}
	config.findDoubts()
	return &config, nil
}

func parseYAML(data []byte) (*yaml.Node, error) {
	documents := yaml.NewDecoder(bytes.NewReader(data))
	root := &yaml.Node{Tag: "!!null"}
	for {
		var document yaml.Node
		err := documents.Decode(&document)
		if errors.Is(err, io.EOF) {
			return root, nil
		}
		if err != nil && strings.Contains(err.Error(), "unknown anchor") { // the library would quote it, and it may be a secret
			return nil, errors.New("a value starts with * but names no anchor; put it in quotes")
		}
		if err != nil {
			return nil, fmt.Errorf("not valid YAML (%s): %w", yamlAdvice(data), err)
		}
		if len(document.Content) == 0 || document.Content[0].Tag == "!!null" {
			continue
		}
		if root.Tag != "!!null" {
			return nil, fmt.Errorf("line %d starts a second YAML document; remove the --- and keep one", document.Line)
		}
		root = document.Content[0]
	}
}

// yamlAdvice names what copying from a page brings along, and an editor does not show as a fault.
func yamlAdvice(data []byte) string {
	switch {
	case bytes.HasPrefix(bytes.TrimSpace(data), []byte("```")):
		return "remove the lines with ```"
	case bytes.ContainsRune(data, '\u00a0'):
		return "replace its no-break spaces, U+00A0, with plain ones"
	}
	return "save it as UTF-8, and indent with spaces"
}
