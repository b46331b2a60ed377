package main

import (
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"text/template"

	"github.com/tollgate-id/tollgate/keys"
)

//go:embed init.tmpl
var initTexts string

func (s *starter) writeFiles(files *newFiles) error {
	text, err := s.text("config")
	if err != nil {
		return err
	}
	secrets := filepath.Join(filepath.Dir(s.Config), "secrets")
	s.ClientSecretFile, s.GateSecretFile = filepath.Join(secrets, "client.secret"), filepath.Join(secrets, "gate.secret")
	for _, file := range [][2]string{{s.Config, text}, {s.ClientSecretFile, keys.NewSecret() + "\n"}, {s.GateSecretFile, keys.NewSecret() + "\n"}} {
		if err := files.write(file[0], file[1]); err != nil {
			return err
		}
	}
	if !slices.Contains(*files, secrets) { // the folder was there, and what Git makes of it is its owner's choice
		return nil
	}
	return files.write(filepath.Join(secrets, ".gitignore"), "*\n")
}

func (s *starter) text(name string) (string, error) {
	texts, err := template.New("").Funcs(template.FuncMap{
		"yaml": yamlWord, "shell": shellWord, "windows": func() bool { return runtime.GOOS == "windows" },
		"program": func() string { return shellWord(os.Args[0]) }, "quota": func() int { return firstQuota }, "rateLimit": func() int { return firstRateLimit },
	}).Parse(initTexts)
	var text strings.Builder
	if err == nil {
		err = texts.ExecuteTemplate(&text, name, s)
	}
	return text.String(), err
}

// SampleCheck is the body of a first call to /api/check.
func (s *starter) SampleCheck() (string, error) {
	body, err := json.Marshal(struct {
		Credential string `json:"credential"`
		Audience   string `json:"audience,omitempty"`
		Scope      string `json:"scope"`
		Meter      string `json:"meter"`
	}{"THE KEY", s.Audience, s.Scope, s.Meter})
	return string(body), err
}

// yamlWord quotes what YAML could take for anything but that text.
func yamlWord(text string) string {
	if regexp.MustCompile(`^[a-z][a-z0-9_-]*$`).MatchString(text) && text != "null" {
		return text
	}
	quoted, _ := json.Marshal(text) // a string always encodes
	return string(quoted)
}

// shellWord quotes what a shell would split or expand.
func shellWord(text string) string {
	if regexp.MustCompile(`^[\w./:@,-]+$`).MatchString(filepath.ToSlash(text)) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// newFiles are the files and folders that have been made, in order, so that a failure can take them back.
type newFiles []string

// write makes a file for its owner only, and replaces none.
func (n *newFiles) write(path, content string) error {
	if err := n.makeFolder(filepath.Dir(path)); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600) //nolint:gosec // the operator names the folder
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s already exists, and nothing was changed; move it away, or run init in another folder", path)
	}
	if err != nil {
		return err
	}
	*n = append(*n, path)
	_, err = file.WriteString(content)
	return errors.Join(err, file.Close())
}

func (n *newFiles) makeFolder(path string) error {
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) || path == filepath.Dir(path) {
		return err
	}
	if err := n.makeFolder(filepath.Dir(path)); err != nil {
		return err
	}
	if err := os.Mkdir(path, 0o700); err != nil {
		return err
	}
	*n = append(*n, path)
	return nil
}

func (n *newFiles) remove() (err error) {
	for _, path := range slices.Backward(*n) {
		err = errors.Join(err, os.Remove(path))
	}
	return err
}
