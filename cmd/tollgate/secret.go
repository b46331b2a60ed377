package main

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// readSecret reads one line, without the line ending and byte-order mark that editors and shells add.
func readSecret(command *cobra.Command, label string) (string, error) {
	var data []byte
	var err error
	if terminal := int(os.Stdin.Fd()); term.IsTerminal(terminal) {
		command.PrintErr(label + ": ")
		data, err = term.ReadPassword(terminal)
		command.PrintErrln()
	} else {
		data, err = io.ReadAll(io.LimitReader(command.InOrStdin(), 1<<16))
	}
	if err != nil {
		return "", fmt.Errorf("read standard input: %w", err)
	}
	secret := strings.TrimRight(strings.TrimPrefix(string(data), "\uFEFF"), "\r\n")
	if secret == "" || strings.ContainsAny(secret, "\r\n\x00") {
		return "", fmt.Errorf("standard input must hold the %s, as one line of UTF-8", strings.ToLower(label))
	}
	return secret, nil
}
