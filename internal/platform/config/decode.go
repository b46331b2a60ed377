package config

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/netip"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/tollgate-id/tollgate/internal/platform/spelling"
)

// decoder fills settings from YAML nodes. The YAML library's own strict mode
// cannot name the key at fault, and would print secrets in its errors.
type decoder struct {
	// locate says where a node came from, for errors.
	locate func(*yaml.Node) string
	// folder is what relative paths start from.
	folder string
	doubt  func(format string, args ...any)
}

func (d decoder) fail(node *yaml.Node, name, format string, args ...any) error {
	return fmt.Errorf("%s: %s %s", d.locate(node), name, fmt.Sprintf(format, args...))
}

// decode leaves the default in place for a key with no value.
func (d decoder) decode(node *yaml.Node, s setting) error {
	node = unalias(node)
	// An unquoted value that starts with one of these is YAML syntax, and would silently leave a client public, or a route free.
	isTagged := node.Tag != "" && !strings.HasPrefix(node.Tag, "!!")
	if isTagged || (node.Tag == "!!null" && (node.Anchor != "" || s.name == "branding.color" || strings.HasSuffix(s.name, "].secret") || strings.Contains(s.name, "].routes["))) {
		return d.fail(node, s.name, "has no value that YAML can read; put it in quotes if it starts with #, ! or &, or else leave the key out")
	}
	if node.Tag == "!!null" {
		return nil
	}
	if s.value.Kind() == reflect.Pointer {
		s.value.Set(reflect.New(s.value.Type().Elem()))
		s.value = s.value.Elem()
	}
	switch {
	case s.value.Kind() == reflect.Slice:
		return d.list(node, s)
	case s.value.Kind() == reflect.Struct && s.value.Type() != reflect.TypeFor[netip.Prefix]():
		return d.section(node, s)
	case node.Kind == yaml.MappingNode && strings.HasSuffix(s.name, ".jwks"):
		return d.asJSON(node, s)
	case node.Kind != yaml.ScalarNode:
		return d.fail(node, s.name, "takes a single value, not a list or a section")
	}
	if err := d.scalar(node, s); err != nil {
		if s.secret {
			return d.fail(node, s.name, "%v", err)
		}
		return d.fail(node, s.name, "has the value %q, which %v", node.Value, err)
	}
	return nil
}

// asJSON lets a setting that holds JSON text be written as YAML.
func (d decoder) asJSON(node *yaml.Node, s setting) error {
	var value any
	err := node.Decode(&value)
	text, encodeErr := json.Marshal(value)
	if err != nil || encodeErr != nil {
		return d.fail(node, s.name, "cannot be read as JSON; give each key once, and quote keys that are not words")
	}
	s.value.SetString(string(text))
	return nil
}

func (d decoder) list(node *yaml.Node, s setting) error {
	items := node.Content
	if node.Kind == yaml.ScalarNode && node.Value != "" && !strings.ContainsAny(trim(node.Value), ", \n") {
		items = []*yaml.Node{node}
	} else if node.Kind != yaml.SequenceNode {
		return d.fail(node, s.name, "takes a list, such as [first, second]")
	}
	s.value.Set(reflect.MakeSlice(s.value.Type(), len(items), len(items)))
	for i, item := range items {
		element := s.element(i)
		if item.Tag == "!!null" {
			return d.fail(item, element.name, "is empty; give it a value or remove it")
		}
		if err := d.decode(item, element); err != nil {
			return err
		}
	}
	return nil
}

func (d decoder) section(node *yaml.Node, s setting) error {
	settings := settingsOf(s.value)
	names := make([]string, len(settings))
	for i, child := range settings {
		names[i] = child.name
	}
	if node.Kind != yaml.MappingNode {
		return d.fail(node, cmp.Or(s.name, "the config"), "takes keys with values (key: value); its keys are %s", strings.Join(names, ", "))
	}
	pairs, err := d.pairsOf(node, s.name, map[*yaml.Node]bool{})
	if err != nil {
		return err
	}
	var previous setting
	for _, entry := range pairs {
		key, name := entry.key, join(s.name, nameIn(entry.key.Value))
		i := slices.Index(names, key.Value)
		switch {
		case s.name == "" && strings.HasPrefix(key.Value, "x-"): // a place for anchors, as in Compose
			continue
		case i < 0 && previous.secret && previous.value.Kind() == reflect.String && node.Style == yaml.FlowStyle && entry.value.Tag == "!!null":
			return d.fail(key, previous.name, "is cut at a comma, or the key after it lacks a colon and a space; put the value in quotes")
		case strings.Contains(key.Value, ":"):
			return d.fail(key, name, "needs a space after its colon")
		case i < 0:
			return d.fail(key, name, "is not a known key; %s", advice(key.Value, s.name, names))
		}
		previous = settings[i]
		previous.name = name
		if err := d.decode(entry.value, previous); err != nil {
			return err
		}
		comment := cmp.Or(entry.value.LineComment, key.LineComment)
		if previous.secret && entry.value.Kind == yaml.ScalarNode && entry.value.Style == 0 && len(comment) > 1 && !strings.Contains(comment, " ") {
			d.doubt("%s ends at a #, which starts a comment; if the rest belongs to it, put it in quotes", name)
		}
	}
	return nil
}

// nameIn leaves out a value that is glued to its key, as it may be a secret.
func nameIn(key string) string {
	name, _, _ := strings.Cut(key, ":")
	return name
}

func advice(unknown, section string, known []string) string {
	if outer, inner, dotted := strings.Cut(unknown, "."); dotted && slices.Contains(known, outer) {
		return fmt.Sprintf("write it nested, as %s: {%s: …}", outer, inner)
	}
	if near := spelling.Nearest(unknown, known); near != "" {
		return "did you mean " + join(section, near) + "?"
	}
	return "the keys here are " + strings.Join(known, ", ")
}

func (d decoder) scalar(node *yaml.Node, s setting) error {
	text := trim(node.Value)
	switch {
	case s.exact:
		text = node.Value
	case s.isPath:
		text = resolvePath(d.folder, node.Value)
	case node.Style == 0: // quotes within YAML's own are meant
		text = tidy(text)
	}
	var err error
	switch target := s.value.Addr().Interface().(type) {
	case *string:
		*target = text
	case *time.Duration:
		*target, err = ParseDuration(text)
	case *bool:
		*target, err = parseBool(text)
	case *int:
		if *target, err = strconv.Atoi(text); err != nil || *target < 0 {
			err = errors.New("is not a whole number of 0 or more")
		}
	case *netip.Prefix:
		*target, err = parsePrefix(text)
	default:
		err = fmt.Errorf("has the type %s, which the config cannot read", s.value.Type())
	}
	return err
}

func parseBool(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "true", "yes", "on", "1":
		return true, nil
	case "false", "no", "off", "0":
		return false, nil
	}
	return false, errors.New("is neither true nor false")
}

func parsePrefix(text string) (netip.Prefix, error) {
	if address, err := netip.ParseAddr(strings.Trim(text, "[]")); err == nil {
		address = address.Unmap()
		return netip.PrefixFrom(address, address.BitLen()), nil
	}
	prefix, err := netip.ParsePrefix(text)
	if err != nil {
		return netip.Prefix{}, errors.New("is not an IP address or a range such as 10.0.0.0/8")
	}
	// Peers are compared as IPv4, however they connect.
	if mappedBits := prefix.Bits() - 96; prefix.Addr().Is4In6() && mappedBits >= 0 {
		prefix = netip.PrefixFrom(prefix.Addr().Unmap(), mappedBits)
	}
	return prefix.Masked(), nil
}
