"""The replay tier: finds a witness that two things differ, or reports finite agreement. It cannot certify."""
