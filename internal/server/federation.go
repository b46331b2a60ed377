package server

func (d *doors) mountFederation() {}
