"""Methods that call a routed solver several times: at ever finer units, or at several thresholds."""
