package config

// BillingSettings are the top-level keys of this topic.
type BillingSettings struct{}

func defaultBilling() BillingSettings { return BillingSettings{} }

func (s *BillingSettings) completeBilling() error { return nil }
