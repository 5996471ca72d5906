"""The static tier: the only maker of certificates. docs/proofs.md gives each rule with its argument."""
