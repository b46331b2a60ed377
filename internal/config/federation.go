package config

// FederationSettings are the top-level keys of this topic.
type FederationSettings struct{}

func defaultFederation() FederationSettings { return FederationSettings{} }

func (s *FederationSettings) completeFederation() error { return nil }
