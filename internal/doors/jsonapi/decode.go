package jsonapi

import (
	"bytes"
	"encoding/json"
	"errors"
	"net/http"
	"reflect"
	"strings"

	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

// Decode reads a JSON object into a struct. It ignores unknown fields, but warns of one that is nearly
// a known one. An empty body is an empty object. Its refusals name the field at fault.
func Decode(r *http.Request, into any) error {
	body, err := ReadBody(r)
	if err != nil || len(body) == 0 || decodeExactly(body, into) == nil {
		return err
	}
	Warn(r, misspeltFields(body, into)...)
	return DescribeJSONError(json.Unmarshal(body, into))
}

// Peek is Decode for a few fields of a body that will be decoded again, so it warns of nothing.
func Peek(r *http.Request, into any) error {
	body, err := ReadBody(r)
	if err != nil || len(body) == 0 {
		return err
	}
	return DescribeJSONError(json.Unmarshal(body, into))
}

// decodeExactly fails for an unknown field, and for anything after the value.
func decodeExactly(body []byte, into any) error {
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	if err == nil && decoder.InputOffset() != int64(len(body)) {
		return errors.New("there is more after the JSON value")
	}
	return err
}

// DecodeStrictly is Decode for input in which a misspelt field must not pass unnoticed.
func DecodeStrictly(r *http.Request, into any) error {
	body, err := ReadBody(r)
	if err != nil {
		return err
	}
	return UnmarshalStrictly(body, into)
}

// UnmarshalStrictly is DecodeStrictly for JSON that has been read already.
func UnmarshalStrictly(body []byte, into any) error {
	if len(body) == 0 {
		return nil
	}
	err := decodeExactly(bytes.TrimRight(body, " \t\r\n"), into)
	if err == nil {
		return nil
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(body, new(json.RawMessage))); ok {
		line := 1 + bytes.Count(body[:syntax.Offset], []byte("\n"))
		return problem.Invalid("", "This is not valid JSON: on line %d, %v.", line, syntax)
	}
	return DescribeJSONError(err)
}

// DescribeJSONError turns an error of encoding/json into a refusal. It passes nil and problems on.
func DescribeJSONError(err error) error {
	if err == nil || problem.IsRefusal(err) {
		return err
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if mismatch.Field == "" {
			return problem.Invalid("", "The body must be a JSON object.")
		}
		field := jsonPath(mismatch.Field)
		return problem.Invalid(field, "The field %s must be %s.", field, describeType(mismatch.Type))
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return problem.Invalid("", "The body is not valid JSON: see byte %d.", syntax.Offset)
	}
	if name, unknown := strings.CutPrefix(err.Error(), "json: unknown field "); unknown {
		name = strings.Trim(name, `"`)
		return problem.Invalid(name, "The field %.100s is not known.", name)
	}
	return problem.Invalid("", "The body has a value in the wrong format.")
}

// jsonPath drops the names of embedded structs, which encoding/json includes. Ours start with a capital; no field does.
func jsonPath(path string) string {
	for {
		head, rest, nested := strings.Cut(path, ".")
		if !nested || head == "" || head[0] < 'A' || head[0] > 'Z' {
			return path
		}
		path = rest
	}
}

func describeType(wanted reflect.Type) string {
	switch wanted.Kind() {
	case reflect.String:
		return "a string"
	case reflect.Bool:
		return "true or false"
	case reflect.Slice:
		return "an array"
	case reflect.Struct, reflect.Map:
		return "an object"
	default:
		return "a whole number within range"
	}
}

// Require refuses the first empty value. It takes names and values in turn.
func Require(namesAndValues ...string) error {
	for i := 0; i+1 < len(namesAndValues); i += 2 {
		if namesAndValues[i+1] == "" {
			return problem.Invalid(namesAndValues[i], "The field %s is missing.", namesAndValues[i])
		}
	}
	return nil
}
