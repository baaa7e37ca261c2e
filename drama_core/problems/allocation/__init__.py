"""The paper's general model: each request brings a menu of actions, and a simulator gives the demand."""
