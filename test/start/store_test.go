package start

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tollgate-id/tollgate/test/harness"
)

func TestReadingMakesNoStore(t *testing.T) {
	t.Parallel()
	statuses := map[string]int{
		"user list": 0, "user export": 0, "client list": 0, "team list": 0, "team export": 0, "session list": 0, "plan list": 0, "plan history": 0, "plan retired": 0,
		"audit list": 0, "audit export": 0, "webhook list": 0, "webhook deliveries": 0, "usage": 0, "stats": 0, "key list": 0,
		"plan save plans.json --dry-run": 0, "user import users.csv --dry-run": 0,
		"user show a@example.com": 1, "user identities a@example.com": 1, "client show a": 1, "team show a": 1, "team members a": 1, "team invitations a": 1,
		"api-key list --user a@example.com": 1, "subscription show a@example.com": 1, "plan diff 1": 1, "backup copy.db": 1,
	}
	for command, status := range statuses {
		t.Run(command, func(t *testing.T) {
			t.Parallel()
			here := newFolder(t)
			here.env = append(here.env, "TMPDIR="+here.path)
			here.write(t, "plans.json", `{"defaultPlan": "free", "plans": [{"id": "free", "name": "Free"}]}`)
			here.write(t, "users.csv", "email\na@example.com\n")
			before, ran := here.files(t), here.try(t, strings.Fields(command)...)
			assert.Equal(t, status, ran.status, ran.stderr)
			assert.Contains(t, ran.stderr, "there is no store in "+filepath.Join(here.path, "data"))
			assert.Contains(t, ran.stderr, "--config")
			assert.Equal(t, before, here.files(t))
		})
	}
}

func TestScriptsReadAnAbsentStoreAsEmpty(t *testing.T) {
	t.Parallel()
	for _, kind := range []string{"user", "key"} {
		assert.JSONEq(t, `{"items": []}`, newFolder(t).run(t, kind, "list", "--json").stdout)
	}
}

func TestAStoreThatCannotBeLookedAtIsNotCalledAbsent(t *testing.T) {
	t.Parallel()
	here := newFolder(t)
	here.write(t, "data", "a file where the folder should be")
	ran := here.try(t, "user", "list")
	assert.Equal(t, 1, ran.status)
	assert.Contains(t, ran.stderr, "data_dir: ")
}

func TestWritingSaysOnceThatItMadeAStore(t *testing.T) {
	t.Parallel()
	harness.EachBackend(t, func(t *testing.T, options harness.Options) {
		configured := harness.New(t, options)
		here := newFolder(t, "TOLLGATE_CONFIG="+configured.ConfigFile())
		for range 2 {
			assert.Contains(t, here.run(t, "client", "list").stderr, "there is no store in ")
		}
		added := here.run(t, "client", "add", "--id", "first", "--json")
		assert.Regexp(t, `made a new store in (`+configured.DataDir()+`|the database of \w+\.url);`, added.stderr)
		assert.NotContains(t, added.stdout, "store")
		assert.NotContains(t, here.run(t, "client", "add").stderr, "store")
		listed := here.run(t, "client", "list")
		assert.Contains(t, listed.stdout, "first")
		assert.NotContains(t, listed.stderr, "store")
	})
}

func TestAConfigThatIsNotUsedGetsAWord(t *testing.T) {
	t.Parallel()
	const word = "tollgate.yaml in this folder is not being used"
	here := newFolder(t)
	here.write(t, "tollgate.yaml", "data_dir: elsewhere")
	here.write(t, "other.yaml", "")

	_, log := here.serve(t)
	assert.Contains(t, read(t, log), `"msg":"`+word)
	assert.Contains(t, read(t, log), `"msg":"made a new store in `+filepath.Join(here.path, "data"))
	assert.Contains(t, here.run(t, "doctor").stdout, word)
	assert.Contains(t, here.run(t, "user", "list").stderr, word)
	assert.Contains(t, here.run(t, "user", "list", "--config", "other.yaml").stderr, word)
	assert.NotContains(t, here.run(t, "user", "list", "--config", filepath.Join(here.path, "tollgate.yaml")).stderr, word)
	here.env = append(here.env, "TOLLGATE_CONFIG=./tollgate.yaml")
	assert.NotContains(t, here.run(t, "user", "list").stderr, word)
}
