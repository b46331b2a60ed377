// Speech-api is a metered API behind Tollgate. It spells text in the radio alphabet, and charges by the character.
package main

import (
	"flag"
	"log"
	"net/http"
	"os"
	"time"
)

func main() {
	listen := flag.String("listen", "127.0.0.1:3001", "the address to listen on")
	issuer := flag.String("issuer", "http://127.0.0.1:8080", "Tollgate's issuer URL")
	clientID := flag.String("client-id", "speech-api", "this service's client ID; its secret is read from CLIENT_SECRET")
	audience := flag.String("audience", "http://127.0.0.1:3001", "the aud that tokens must have")
	flag.Parse()
	secret := os.Getenv("CLIENT_SECRET")
	if secret == "" {
		log.Fatal("set CLIENT_SECRET to the client's secret")
	}

	service := &api{tollgate: newTollgate(*issuer, *clientID, secret), audience: *audience}
	mux := http.NewServeMux()
	mux.HandleFunc("POST /v1/spell", service.guard("speech", service.spell))
	server := &http.Server{Addr: *listen, Handler: mux, ReadTimeout: 10 * time.Second}
	log.Printf("listening on %s", *listen)
	log.Fatal(server.ListenAndServe())
}
