package main

import "github.com/spf13/cobra"

func newBillingCommand(*globalFlags) *cobra.Command {
	return newGroup("billing", "Manage subscriptions")
}
