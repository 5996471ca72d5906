"""Active inference: recovers input-gated behaviour from a build that can only be run."""
