//! Cifuentes and Parrilo's algorithms as published.
