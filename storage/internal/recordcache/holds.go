package recordcache

import "time"

const (
	// holdTerm outlasts a write with all its retries.
	holdTerm = 20 * time.Second
	maxHolds = 20_000
)

// Hold keeps a key out of the cache while another process writes it, so that no old
// value is left behind if that process dies. It ends with Release, or else by itself.
func (c *Cache) Hold(key string) {
	c.holds.Update(key, func(writers int) int { return writers + 1 })
	c.Drop(key)
}

// Release ends one Hold, and drops the key. It must not run beside Hold.
func (c *Cache) Release(key string) {
	c.Drop(key)
	if writers, _ := c.holds.Get(key); writers > 1 {
		c.holds.Set(key, writers-1)
	} else {
		c.holds.Delete(key)
	}
}

// Held reports that some process is writing the key.
func (c *Cache) Held(key string) bool {
	_, found := c.holds.Get(key)
	return found
}
