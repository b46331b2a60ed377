package config

import (
	"fmt"
	"reflect"
	"strings"
)

// setting is one key of a struct, with the place where its value goes.
type setting struct {
	name   string
	value  reflect.Value
	secret bool
	exact  bool
	isPath bool
}

func settingsOf(section reflect.Value) []setting {
	var settings []setting
	for field, value := range section.Fields() {
		name, option, _ := strings.Cut(field.Tag.Get("yaml"), ",")
		switch {
		case option == "inline":
			settings = append(settings, settingsOf(value)...)
		case name != "" && name != "-":
			kind := field.Tag.Get("config")
			settings = append(settings, setting{name: name, value: value, secret: strings.HasPrefix(kind, "secret"), exact: kind == "secret,exact", isPath: kind == "path"})
		}
	}
	return settings
}

// leavesOf lists the settings below section that are not sections themselves, by dotted name.
func leavesOf(section reflect.Value, prefix string) []setting {
	var leaves []setting
	for _, s := range settingsOf(section) {
		s.name = join(prefix, s.name)
		if s.value.Kind() == reflect.Struct {
			leaves = append(leaves, leavesOf(s.value, s.name)...)
		} else {
			leaves = append(leaves, s)
		}
	}
	return leaves
}

// eachText visits every string at or below a setting, those in lists included.
func eachText(s setting, visit func(setting)) {
	switch s.value.Kind() {
	case reflect.String:
		visit(s)
	case reflect.Struct:
		for _, child := range settingsOf(s.value) {
			child.name = join(s.name, child.name)
			eachText(child, visit)
		}
	case reflect.Slice:
		for i := range s.value.Len() {
			eachText(s.element(i), visit)
		}
	}
}

func (s setting) element(i int) setting {
	s.name, s.value = fmt.Sprintf("%s[%d]", s.name, i), s.value.Index(i)
	return s
}

func join(prefix, name string) string {
	if prefix == "" {
		return name
	}
	return prefix + "." + name
}
