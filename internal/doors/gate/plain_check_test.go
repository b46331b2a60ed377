package gate

import (
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/doors/jsonapi"
)

func FuzzAPlainCheckReadsAsJSONDoes(f *testing.F) {
	for body, want := range map[string]bool{
		`{"credential":"tg_abc","audience":"https://a.example","scope":"a b","feature":"f","meter":"m","amount":12}`: true,
		`{"credential": "", "idempotencyKey": "k<1>", "idempotencyTtl": "5m" , "amount": 0 }`:                        true,
		`{"meter":"cheap","meter":"dear"}`: true,
		``:                                 false, `{}`: false, `{"scope":"a",}`: false, `{"scope":"a"`: false, `{"scope":"a`: false, `{"scope":"a"}{}`: false,
		`{"scope":"a""meter":"m"}`: false, `{"scope":"a\",\"meter\":\"m"}`: false, `{"scope":"é"}`: false, "{\"scope\":\"\t\"}": false,
		`{"Scope":"a"}`: false, `{"scop":"a"}`: false, `{"scope":null}`: false, `{"scope":1}`: false, `{"hold":"5m"}`: false,
		`{"amount":"1"}`: false, `{"amount":01}`: false, `{"amount":-1}`: false, `{"amount":1.5}`: false, `{"amount":1e3}`: false,
		`{"amount":1 2}`: false, `{"amount":}`: false, `{"amount":9223372036854775808}`: false,
	} {
		_, plain := readPlainCheck(body)
		require.Equal(f, want, plain, body)
		f.Add([]byte(body))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		if got, plain := readPlainCheck(string(body)); plain {
			var want checkInput
			require.NoError(t, jsonapi.UnmarshalStrictly(body, &want))
			require.Equal(t, want, got)
		}
	})
}

func TestEveryByteIsJudgedAtEveryPlaceInAString(t *testing.T) {
	t.Parallel()
	for letter := range 256 {
		for place := range 19 {
			text := []byte(" ~ abc  defghijkl ~")
			text[place] = byte(letter)
			require.Equal(t, letter >= ' ' && letter < utf8.RuneSelf, isPlainASCII(string(text)), "%q", text)
		}
	}
}
