package console

import "github.com/tollgate-id/tollgate/internal/web"

func (c *Console) mountKeys() {
	c.area.Get(keysPath, func(visit *web.Visit) error { return c.showKeys(visit, nil) })
	c.area.Post(keysPath+"/rotate", c.rotateKeys)
	c.area.Post(keysPath+"/withdraw", c.withdrawKey)
}

func (c *Console) showKeys(visit *web.Visit, refusal error) error {
	keys, err := c.Admin.Keys.List(visit.Context())
	if err != nil {
		return err
	}
	return visit.Refuse(refusal, "admin/keys", keys)
}

func (c *Console) rotateKeys(visit *web.Visit) error {
	if err := c.Admin.Keys.Rotate(visit.Context(), actorOf(visit)); err != nil {
		return err
	}
	return visit.Done(keysPath, "The next keys have taken over. Tokens already issued stay valid.")
}

func (c *Console) withdrawKey(visit *web.Visit) error {
	if err := c.Admin.Keys.Withdraw(visit.Context(), actorOf(visit), visit.Field("key")); err != nil {
		return c.showKeys(visit, err)
	}
	return visit.Done(keysPath, "The key has been withdrawn, and the tokens that it signed have ended.")
}
