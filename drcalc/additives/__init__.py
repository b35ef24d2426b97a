"""What each additive does to friction, and what that rests on."""
