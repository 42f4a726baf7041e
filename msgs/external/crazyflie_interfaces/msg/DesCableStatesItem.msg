uint8 id          # the last byte of the robot's address
Vector3f mu_ref   # the cable's force on the payload
Vector3f qid_ref  # the rate of the cable's direction
