package app

import (
	"github.com/tollgate-id/tollgate/internal/backchannel"
	"github.com/tollgate-id/tollgate/internal/clientkeys"
	"github.com/tollgate-id/tollgate/internal/clients"
	"github.com/tollgate-id/tollgate/internal/grants"
	"github.com/tollgate-id/tollgate/internal/outbound"
)

type protocolServices struct {
	ClientRegistration *clients.Registration
	ClientAssertions   *clients.Assertions
	DeviceRequests     *grants.Devices
	Backchannel        *backchannel.Logouts
}

func (a *App) wireProtocol() error {
	caller := outbound.New(outbound.IsPublic)
	a.ClientAssertions = &clients.Assertions{
		Keys: clientkeys.NewSets(caller, a.Now), Spent: a.Store.Spent, IDs: a.Vault.Hasher("client assertions"), Now: a.Now,
	}
	a.DeviceRequests = &grants.Devices{
		Store: a.Store.Protocol.DeviceRequests, Codes: a.Vault.Hasher("device codes"), Settings: a.Config.Device, Limiter: a.Limiter, Now: a.Now,
	}
	a.Backchannel = backchannel.New(backchannel.Dependencies{
		Issuer: a.Config.Issuer, Watches: a.Store.Protocol.LogoutWatches, Sessions: a.Store.Sessions, Clients: a.Clients,
		Ring: a.Ring, Queue: a.Queue, Caller: caller, Log: a.Log, Now: a.Now,
	})
	a.Sessions.Watcher = a.Backchannel
	a.every(backchannel.CheckEvery, "check watched sessions", a.Backchannel.CheckDue)

	var err error
	a.ClientRegistration, err = clients.NewRegistration(a.Clients, a.Config.Registration, a.Limiter, a.Audit)
	return err
}
